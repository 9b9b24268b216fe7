package dev.edgewise.jobs.statistical;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.learning.Evidence;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitted;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.Scaling;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.periods.Coupled;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.PairList;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.Precision;
import dev.edgewise.precision.PrecisionLayer;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import java.io.IOException;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.ml.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The graphical lasso: moments, then a precision matrix, component by component. */
@Command(
    name = "glasso",
    description =
        "Conditional dependence, by the graphical lasso's sparse precision matrix. Undirected.",
    footer = "  edgewise learn glasso --input signals.csv --output result --select stars")
public final class GlassoJob implements Coupled {
  /** Of a component's size: its covariance, the dual, the inverse, and room to spare. */
  private static final int MATRICES = 5;

  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--penalize-diagonal",
      description = "Penalise the diagonal too, as R's glasso and huge do.")
  private boolean penalizeDiagonal;

  @Option(
      names = "--penalty-weights",
      paramLabel = "PATH",
      description =
          "What each pair's penalty is multiplied by: a table of src, dst and weight, or a matrix."
              + " Other pairs have 1.")
  private @Nullable String weightsFile;

  @Option(
      names = "--ebic-refit",
      arity = "1",
      paramLabel = "true|false",
      description =
          "Score a graph by least squares on its edges. With false, by the shrunken matrix, as huge"
              + " does. Default: true.")
  private boolean refit = true;

  @Mixin private Scaling scaling = new Scaling();
  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    Fitter fitter = fitting.check(2);
    Destination destination = result.claim(run, input.path(), weightsFile);
    boolean unpenalised = fitter.choice() == Fitter.Choice.LAMBDA && fitter.value() == 0;
    Summary summary =
        input.summarise(
            run,
            unpenalised
                ? fitter.needs()
                : fitter.needs().spreading(Plan.Shape.WIDE, Plan.Shape.TILED));
    List<String> nodes = summary.nodes();
    Evidence evidence = Evidence.of(run, summary, scaling);
    if (unpenalised) {
      PartialCorrelationJob.invert(run, summary, "Use a --lambda above 0.");
    }
    Resources resources = run.engine().resources();
    Glasso glasso =
        new Glasso(
            weights(run, nodes),
            penalizeDiagonal,
            false,
            fitting.stopping(),
            (int) Math.sqrt((double) resources.heap() / (Double.BYTES * MATRICES)));

    Fitted<Precision> fitted;
    try {
      fitted =
          run.journal()
              .stage(
                  "solve",
                  () ->
                      result
                          .continuing(run, fitter, nodes)
                          .fit(PrecisionProblem.of(evidence, glasso, refit), null));
    } catch (Glasso.TooLarge e) {
      throw new Refusal(
          e.getMessage()
              + ". "
              + resources.advice()
              + ", use a larger --lambda, or use 'learn neighborhood'.",
          e);
    }
    Precision fit = fitted.fit();
    result.write(
        run,
        destination,
        summary.usualFormat(),
        fitted
            .learned(
                nodes,
                summary.moments().count(),
                GraphTables.coefficients(nodes, fit.lower()),
                fitting.report(run, fitted))
            .withFact("duality_gap", fit.gap()));
  }

  private EdgePrior weights(Run run, List<String> nodes) throws IOException {
    if (weightsFile == null) {
      return EdgePrior.NONE;
    }
    PairList pairs = PairFile.read(run, "--penalty-weights", weightsFile, nodes);
    for (int at = 0; at < pairs.size(); at++) {
      if (pairs.value(at) < 0) {
        throw new Refusal(
            "--penalty-weights has "
                + Words.number(pairs.value(at))
                + " for "
                + Words.quote(nodes.get(pairs.lower(at)))
                + " and "
                + Words.quote(nodes.get(pairs.higher(at)))
                + ". A weight must be at least 0.");
      }
    }
    return pairs.prior(nodes.size(), 1);
  }

  @Override
  public Set<Coupling.Kind> couplings() {
    return EnumSet.allOf(Coupling.Kind.class);
  }

  @Override
  public void check() {
    Fitter fitter = fitting.check(2);
    Refusal.checkWithout(fitter.needs().rows().isEmpty(), fitter.needs().rows(), "coupled periods");
  }

  /** Lambda is that of all periods together, raised as far as fewer samples stand behind each. */
  @Override
  public Model couple(Run run, List<Summary> periods) throws IOException {
    List<String> nodes = periods.get(0).nodes();
    boolean standardize = scaling.standardizes();
    Moments pooled = Coupled.pooled(periods, standardize);
    Glasso glasso =
        new Glasso(
            weights(run, nodes), penalizeDiagonal, false, fitting.stopping(), Integer.MAX_VALUE);
    Fitter fitter = fitting.check(2);
    Refusal.checkRange(
        fitter.choice() != Fitter.Choice.LAMBDA || fitter.value() > 0,
        "--lambda",
        "above 0 with coupled periods",
        0);
    Precision together =
        fitter
            .select(
                PrecisionProblem.of(
                    Evidence.of(
                        run, Summary.of(new NodeMoments(nodes, pooled, 0), Format.CSV), scaling),
                    glasso,
                    refit),
                null)
            .fit();
    DoubleUnaryOperator penalty =
        window ->
            together.penalty()
                * (fitter.choice() == Fitter.Choice.EBIC
                    ? Math.sqrt(Math.max(1, periods.size() / window))
                    : 1);
    return new Model() {
      @Override
      public double[] start() {
        return PrecisionLayer.start(together, pooled);
      }

      @Override
      public Layer layer(Moments part, Moments whole, double samples, double window) {
        return PrecisionLayer.of(
            glasso,
            part.gram(whole.scales(standardize)).dense(),
            whole,
            pooled,
            penalty.applyAsDouble(window));
      }

      @Override
      public Learned learned(Summary period, double[] solution, boolean trimmed) {
        Precision fit = PrecisionLayer.precision(solution, pooled);
        Graph all = fit.partialCorrelations();
        return Learned.of(
                nodes,
                period.moments().count(),
                trimmed && fitter.choice() != Fitter.Choice.LAMBDA
                    ? all.select(all.strongest(together.size()))
                    : all,
                Certificate.EXACT)
            .withTable(GraphTables.coefficients(nodes, fit.lower()));
      }

      @Override
      public String report(double window) {
        run.resolved("lambda", penalty.applyAsDouble(window));
        return "penalty: lambda = "
            + Words.number(penalty.applyAsDouble(window))
            + (fitter.choice() == Fitter.Choice.LAMBDA
                ? ", as given"
                : ", from the fit to all periods together");
      }
    };
  }
}
