package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.diffusion.HeatCodes;
import dev.edgewise.diffusion.HeatDiffusion;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Restarts;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Descent;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Stopping;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sparse sources of heat: a start from the covariance, restarts on a sample, then rounds over all
 * rows.
 */
@Command(
    name = "heat-diffusion",
    help = "The graph on which heat spread from a few sources in each sample. Undirected.",
    examples = "--input signals.csv --output result --tau 1,3")
public record HeatMethod(
    @Option(
            label = "RATE",
            range = "(0,1000]",
            settles = "the rates",
            help =
                "How long heat spreads, on a graph of mean degree 1. Default: from the covariance.")
        List<Double> tau,
    @Option(
            label = "S",
            usual = "2",
            range = "[1," + HeatMethod.MOST_SCALES + "]",
            settles = "the rates",
            help = "How many rates to use.")
        int scales,
    @Option(help = "Move the rates too. The objective always favours lower ones.") boolean fitTau,
    @Option(
            range = "(0,)",
            help = "The penalty on the sources. Default: a twentieth of a signal's usual length.")
        @Nullable Double alpha,
    @Option(
            range = "[0,)",
            help =
                "The penalty on squared weights. Larger gives more edges. Default: from alpha and"
                    + " the signals' size.")
        @Nullable Double beta,
    @Group Restarts restarts,
    @Group Pruning pruning,
    @Group EdgeLimits limits,
    @Group(defaults = {"tol=1e-2", "max-iterations=300"}) SolverOptions solver)
    implements Method<HeatMethod.Sampled> {
  static final int MOST_SCALES = 10;
  private static final int SAMPLE_PER_NODE = 15;

  /** By default, an edge needs this share of the weight at its lighter node's strongest. */
  private static final double FAINT = 0.15;

  /**
   * The default beta, in units of the penalty on the sources. With much less, the weight gathers on
   * few edges, whose kernels are cheaper.
   */
  private static final double EVENNESS = 0.2;

  /**
   * The moments with their rows, and their share of all samples, for which a given beta is meant.
   */
  public record Sampled(SampleMoments moments, double share) {}

  public HeatMethod {
    Refusal.checkRange(tau.size() <= MOST_SCALES, "--tau", "up to " + MOST_SCALES + " rates", tau);
  }

  @Override
  public Statistic<Sampled> statistic() {
    return (input, context) -> {
      input.missing().checkAmong("'heat-diffusion'", Missing.MEAN);
      return new Sampled(
          Statistic.moments(
                  InputRequirements.rowsFor("'heat-diffusion'")
                      .withDense(12 + 4 * rates() * (rates() + 1)))
              .compute(input, context),
          input.share());
    };
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(Sampled sampled, FitContext context) throws IOException {
    SampleMoments samples = sampled.moments;
    Similarity covariance = Similarity.of(samples, false);
    int[] active = covariance.active();
    HeatDiffusion model =
        model(sampled, active, context.journal())
            .restricted(covariance.amongActive(limits.prior(samples.nodes(), false, context)));
    double[] start =
        model.feasible(
            HeatDiffusion.start(
                covariance.matrix(), tau.stream().mapToDouble(rate -> rate).toArray(), rates()));
    Signals varying = varying(samples.rows().signals(), active);
    int size = Math.max(2000, SAMPLE_PER_NODE * active.length);
    Milestones milestones = context.milestones();
    Descent.End rough =
        context
            .base()
            .stage(
                "restarts",
                () ->
                    milestones.recall(
                        "restarts",
                        Descent.End.class,
                        () -> restart(varying, size, model, start, context)));
    Descent.End end =
        samples.moments().count() <= size
            ? rough
            : context
                .base()
                .stage(
                    "solve",
                    () ->
                        milestones.recall(
                            "all rows",
                            Descent.End.class,
                            () -> finish(varying, model, rough.point())));
    double[][] laplacian = model.laplacian(end.point());
    Graph all = Graph.of(Matrices.times(laplacian, -1), false);
    List<Double> found = Arrays.stream(model.rates(end.point())).boxed().toList();
    context.journal().resolved("tau", found);
    GraphResult result =
        pruning.result(
            covariance, laplacian, all, () -> all.withoutFaint(FAINT), end.certificate());
    ChanceCheck.check(samples, result.graph(), context.journal());
    return result
        .withTable(
            Restarts.objectives(Vectors.scaled(end.objectives(), model.unit() * samples.samples())))
        .withRemark(
            "rates: "
                + found.stream().map(Words::number).collect(Collectors.joining(", "))
                + "; alpha = "
                + Words.number(model.alpha()));
  }

  /**
   * The active nodes. A row with a gap in any other was left out of the moments, and must be here
   * too.
   */
  private static Signals varying(Signals all, int[] active) {
    Signals signals =
        all.rewrite(
            active.length,
            (row, target) ->
                Arrays.setAll(
                    target,
                    k ->
                        Vectors.isFinite(row, k == 0 ? row.length : 0)
                            ? row[active[k]]
                            : Double.NaN));
    return new Signals(
        signals.engine(),
        Arrays.stream(active).mapToObj(signals.columns()::get).toList(),
        signals.parts());
  }

  private int rates() {
    return tau.isEmpty() ? scales : tau.size();
  }

  private HeatDiffusion model(Sampled sampled, int[] active, Journal journal) {
    SampleMoments samples = sampled.moments;
    Moments moments = samples.moments();
    double energy =
        Arrays.stream(active)
            .mapToDouble(i -> moments.variance(i) + Math.pow(moments.centre().mean(i), 2))
            .sum();
    double sparsity = Objects.requireNonNullElse(alpha, Math.sqrt(energy) / 20);
    double spread =
        beta != null
            ? beta * sampled.share
            : EVENNESS * samples.samples() * sparsity * Math.sqrt(energy) / active.length;
    journal.resolved("alpha", sparsity);
    journal.resolved("beta", spread);
    return new HeatDiffusion(active.length, sparsity, spread / samples.samples(), energy, fitTau);
  }

  private Descent.End restart(
      Signals signals, int size, HeatDiffusion model, double[] start, FitContext context) {
    Stopping stopping = solver.stopping();
    long seed = context.seed();
    return RowSample.of(
            signals,
            Profile.of(signals, Missing.DROP_ROWS).starts(),
            size,
            seed,
            restarts.count(context.journal()))
        .map(
            (restart, rows) ->
                model
                    .on(HeatCodes.Coded.of(rows))
                    .minimise(
                        restart == 0 ? start : model.shaken(start, seed + restart), 1, stopping))
        .collect("fitting a sample")
        .stream()
        .min(Comparator.comparingDouble(Descent.End::objective))
        .orElseThrow();
  }

  private Descent.End finish(Signals signals, HeatDiffusion model, double[] start) {
    try (Partitions<HeatCodes.Coded> rows =
        RowSample.all(signals).map((index, part) -> HeatCodes.Coded.of(part)).kept()) {
      return model
          .on(
              codes -> {
                try (Shared<HeatCodes> shared = signals.engine().share(codes)) {
                  return rows.map((index, part) -> shared.get().code(part))
                      .reduce(
                          "coding signals",
                          HeatCodes.Sums::plus,
                          8L * codes.atoms().length * model.nodes());
                }
              })
          .minimise(start, 1, solver.stopping());
    }
  }
}
