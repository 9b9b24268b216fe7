package dev.edgewise.jobs.diffusion;

import dev.edgewise.diffusion.TemplateLayer;
import dev.edgewise.diffusion.TemplateModel;
import dev.edgewise.diffusion.Templates;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.PlainScaling;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Similarity;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.periods.Coupled;
import dev.edgewise.linalg.Packed;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.List;
import org.apache.spark.ml.Model;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Stationary signals: their covariance's eigenvectors, then a shift that has them. */
@Command(
    name = "spectral-templates",
    description =
        "The graph on which white noise was diffused, by any filter. Needs many samples."
            + " Undirected.",
    footer =
        "  edgewise learn spectral-templates --input signals.csv --output result --shift laplacian")
public final class TemplatesJob implements Coupled {
  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();
  @Mixin private TemplateOptions options = new TemplateOptions();
  @Mixin private PlainScaling scaling = new PlainScaling();

  @Override
  public void run(Run run) throws IOException {
    options.check();
    Destination destination = result.claim(run, input.path());
    Similarity covariance = input.similarity(run, scaling.standardizes(), TemplateOptions.MATRICES);
    result.write(
        run,
        destination,
        covariance.usualFormat(),
        options.learn(run, covariance, false, Certificate.EXACT));
  }

  @Override
  public void check() {
    options.check();
    options.checkCoupled();
  }

  @Override
  public Model couple(Run run, List<Summary> periods) {
    boolean standardize = scaling.standardizes();
    List<String> nodes = periods.get(0).nodes();
    Moments pooled = Coupled.pooled(periods, standardize);
    Similarity together =
        Similarity.of(nodes, pooled.gram(false).dense(), pooled.count(), Format.CSV);
    TemplateModel model = options.model(run, together);
    double[] start =
        Packed.of(model.learn(options.templates(together, false), Workers.SERIAL).shift());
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
                    part.gram(whole.scales(standardize)).submatrix(together.active()),
                    part.count()),
                false),
            Math.min(window, periods.size()));
      }

      @Override
      public Learned learned(Summary period, double[] solution, boolean trimmed) {
        return options.learned(
            own(together.matrix(), period.moments().count()),
            TemplateLayer.solution(solution, options.solver().stopping()));
      }

      @Override
      public String report(double window) {
        // A period's fit rests on about the samples of its window.
        long samples = Math.round((double) pooled.count() * Math.min(1, window / periods.size()));
        Templates typical = options.templates(own(together.matrix(), samples), false);
        TemplateOptions.warnOfDoubts(run.journal(), typical, typical.identifies());
        return "templates: each period's own";
      }

      private Similarity own(double[][] matrix, long samples) {
        return new Similarity(nodes, together.active(), matrix, samples, Format.CSV);
      }
    };
  }
}
