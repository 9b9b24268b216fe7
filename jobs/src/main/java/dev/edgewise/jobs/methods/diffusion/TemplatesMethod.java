package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.diffusion.TemplateLayer;
import dev.edgewise.diffusion.TemplateModel;
import dev.edgewise.diffusion.Templates;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.linalg.Packed;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.spark.ml.Model;

/** Stationary signals: their covariance's eigenvectors, then a shift that has them. */
@Command(
    name = "spectral-templates",
    help =
        "The graph on which white noise was diffused, by any filter. Needs many samples."
            + " Undirected.",
    examples = "--input signals.csv --output result --shift laplacian")
public record TemplatesMethod(
    @Group TemplateOptions options, @Group(defaults = Scaling.OFF) Scaling scaling)
    implements Method<Similarity>, Method.Compared, CoupledMethod {
  @Override
  public Statistic<Similarity> statistic() {
    return (input, context) ->
        input.similarity(scaling.standardize(), TemplateOptions.MATRICES, context);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(Similarity covariance, FitContext context) throws IOException {
    GraphResult result = options.learn(covariance, false, Certificate.EXACT, context);
    ChanceCheck.check(covariance, result.graph(), context.journal());
    return result;
  }

  @Override
  public boolean suits(DataProfile data) {
    return !data.isBinary() && data.samplesPerNode() >= 200 && data.nodes() <= 100;
  }

  @Override
  public Statistic<NodeMoments> periodStatistic(InputRequirements needs) {
    options.checkCoupled();
    return CoupledMethod.super.periodStatistic(needs);
  }

  @Override
  public Model couple(List<NodeMoments> periods, FitContext context) throws IOException {
    NodeMoments pooled = CoupledMethod.pooled(periods, scaling.standardize());
    Similarity together = Similarity.of(SampleMoments.of(pooled), false);
    EdgePrior prior = options.prior(together, context);
    TemplateModel model = options.model(together, prior, true, context.journal());
    double[] start =
        Packed.of(
            model
                .learn(
                    options.templates(together, false, prior), Workers.SERIAL, context.milestones())
                .shift());
    return new Model() {
      @Override
      public double[] start() {
        return start;
      }

      @Override
      public Layer layer(Moments part, Moments whole, double samples, double window) {
        return model.layer(
            options.templates(
                own(
                    part.gram(whole.scales(scaling.standardize())).submatrix(together.active()),
                    part.count()),
                false,
                prior),
            Math.min(window, periods.size()));
      }

      @Override
      public GraphResult result(
          NodeMoments period, double[] solution, double floor, boolean trimmed) {
        return options.result(
            own(together.matrix(), period.moments().count()),
            TemplateLayer.solution(
                CoupledMethod.cleared(solution, node -> floor), options.solver().stopping()));
      }

      @Override
      public String report(double window) {
        // A period's fit rests on about the samples of its window.
        long samples =
            Math.round((double) together.samples() * Math.min(1, window / periods.size()));
        Templates typical = options.templates(own(together.matrix(), samples), false, prior);
        TemplateOptions.warnOfDoubts(context.journal(), typical, typical.identifies());
        return "templates: each period's own";
      }

      private Similarity own(double[][] matrix, long samples) {
        return new Similarity(pooled.nodes(), together.active(), matrix, samples);
      }
    };
  }
}
