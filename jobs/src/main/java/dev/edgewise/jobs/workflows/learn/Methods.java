package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.methods.cascades.CascadeLikelihoodMethod;
import dev.edgewise.jobs.methods.cascades.CascadeSemMethod;
import dev.edgewise.jobs.methods.diffusion.DeconvolutionMethod;
import dev.edgewise.jobs.methods.diffusion.HeatMethod;
import dev.edgewise.jobs.methods.diffusion.NonstationaryMethod;
import dev.edgewise.jobs.methods.diffusion.TemplatesMethod;
import dev.edgewise.jobs.methods.directed.CgpMethod;
import dev.edgewise.jobs.methods.directed.GrangerMethod;
import dev.edgewise.jobs.methods.directed.KernelSvarmMethod;
import dev.edgewise.jobs.methods.directed.SemMethod;
import dev.edgewise.jobs.methods.directed.SvarmMethod;
import dev.edgewise.jobs.methods.smooth.EdgeSelectionMethod;
import dev.edgewise.jobs.methods.smooth.FactorAnalysisMethod;
import dev.edgewise.jobs.methods.smooth.KnnMethod;
import dev.edgewise.jobs.methods.smooth.SmoothMethod;
import dev.edgewise.jobs.methods.statistical.CorrelationMethod;
import dev.edgewise.jobs.methods.statistical.GlassoMethod;
import dev.edgewise.jobs.methods.statistical.IsingMethod;
import dev.edgewise.jobs.methods.statistical.KernelPartialMethod;
import dev.edgewise.jobs.methods.statistical.LaplacianGmrfMethod;
import dev.edgewise.jobs.methods.statistical.MixedMethod;
import dev.edgewise.jobs.methods.statistical.NeighborhoodMethod;
import dev.edgewise.jobs.methods.statistical.PartialCorrelationMethod;
import java.util.List;
import java.util.stream.Stream;

/** The registry of methods. */
public final class Methods {
  /** In the order in which help lists them. */
  public static final List<MethodType> ALL =
      Stream.<Class<? extends Record>>of(
              CorrelationMethod.class,
              PartialCorrelationMethod.class,
              NeighborhoodMethod.class,
              GlassoMethod.class,
              LaplacianGmrfMethod.class,
              IsingMethod.class,
              MixedMethod.class,
              KernelPartialMethod.class,
              SmoothMethod.class,
              FactorAnalysisMethod.class,
              EdgeSelectionMethod.class,
              KnnMethod.class,
              TemplatesMethod.class,
              NonstationaryMethod.class,
              DeconvolutionMethod.class,
              HeatMethod.class,
              SvarmMethod.class,
              GrangerMethod.class,
              CgpMethod.class,
              KernelSvarmMethod.class,
              SemMethod.class,
              CascadeSemMethod.class,
              CascadeLikelihoodMethod.class)
          .map(MethodType::new)
          .toList();

  private Methods() {}

  /** The method of a name. An unknown one is refused, with the nearest. */
  public static MethodType named(String name) {
    return ALL.stream()
        .filter(method -> method.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new Refusal(
                    Words.quote(name)
                        + " is not a method."
                        + Words.suggestion(name, ALL.stream().map(MethodType::name).toList())));
  }
}
