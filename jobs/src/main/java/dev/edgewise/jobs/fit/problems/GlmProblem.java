package dev.edgewise.jobs.fit.problems;

import dev.edgewise.glm.CountedRows;
import dev.edgewise.glm.Design;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.glm.Likelihood;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.moments.Marginal;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Pruning;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.PathSolver;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Regressions of each node that need the rows. Equal rows are kept once, with a count.
 *
 * <p>Where those fit in memory they are broadcast, and tasks take batches of nodes or whole
 * resamples. Otherwise they stay in their partitions: the driver steps all nodes together, and each
 * step is one pass.
 */
public final class GlmProblem implements Problem<GlmFit> {
  /** Each executor holds the broadcast rows about four times over. */
  private static final int HEAP_SHARE = 24;

  private static final long MOST_BROADCAST = 256L << 20;
  private static final int LEAST_BATCH = 16;

  /** Where the rows are during the fits. */
  public enum Placement {
    AUTO,
    BROADCAST,
    DISTRIBUTED
  }

  private final Engine engine;
  private final Glm glm;
  private final Signals signals;
  private final Missing missing;
  private final long[] starts;
  private final Diagnosis diagnosis;
  private final Function<GlmFit, Graph> graphs;
  private final Partitions<CountedRows> rows;
  private final boolean broadcast;
  private final boolean inTime;

  public GlmProblem(
      Glm glm,
      SampleRows coded,
      Profile profile,
      Placement wanted,
      Function<GlmFit, Graph> graphs) {
    this.glm = glm;
    signals = coded.signals();
    engine = signals.engine();
    missing = coded.missing();
    inTime = coded.inTime();
    starts = profile.starts();
    diagnosis = coded.diagnosis(profile.symptoms());
    this.graphs = graphs;
    rows = count(signals, missing, starts).spilled();
    long bytes =
        rows.map((index, part) -> part.bytes()).collect("counting distinct rows").stream()
            .mapToLong(size -> size)
            .sum();
    broadcast =
        wanted == Placement.AUTO
            ? bytes <= Math.min(MOST_BROADCAST, engine.resources().heap() / HEAP_SHARE)
            : wanted == Placement.BROADCAST;
  }

  public Placement placement() {
    return broadcast ? Placement.BROADCAST : Placement.DISTRIBUTED;
  }

  @Override
  public Class<GlmFit> type() {
    return GlmFit.class;
  }

  @Override
  public <R> R withSolver(Function<PathSolver<GlmFit>, R> work) {
    return withSolver(glm, work);
  }

  private <R> R withSolver(Glm model, Function<PathSolver<GlmFit>, R> work) {
    if (!broadcast) {
      try (Partitions<Design> designs = designs(model, rows)) {
        return work.apply(model.solver(summed(engine, model, designs)));
      }
    }
    int nodes = model.responses();
    int size = Math.max(LEAST_BATCH, 1 + nodes / (4 * engine.resources().slots()));
    try (Shared<Design> design =
        engine.share(Design.of(model.variables(), gather(rows), subset -> true))) {
      return work.apply(
          (penalties, start) ->
              GlmFit.stackPaths(
                  engine.map(
                      FanOut.activity(penalties),
                      IntStream.iterate(0, first -> first < nodes, first -> first + size)
                          .mapToObj(
                              first -> Glm.starts(first, Math.min(nodes, first + size), start))
                          .toList(),
                      points -> model.path(design.get(), points, penalties))));
    }
  }

  @Override
  public Ensemble<GlmFit> ensemble(Resampling draws) {
    Glm model = glm;
    // Folds that follow time have a first block before them, which is only trained on.
    boolean forward = inTime && draws.kind() == Resampling.Kind.FOLDS;
    long units = starts[starts.length - 1];
    int subsets = draws.count() + (forward ? 1 : 0);
    Partitions<CountedRows> counted =
        count(
            signals,
            missing,
            starts,
            forward ? Resampling.consecutive(units, subsets) : draws.over(units, samples()),
            subsets);
    int nodes = model.variables().size();
    if (broadcast) {
      Shared<CountedRows> all = engine.share(gather(counted));
      return new Trials<>(
          engine,
          engine
              .numbers(draws.count())
              .map(
                  (index, subset) ->
                      trial(
                          model,
                          draws,
                          forward,
                          subset,
                          () -> all.get().marginals(nodes, subset),
                          (own, wanted) -> Design.of(own.variables(), all.get(), wanted))),
          all::close);
    }
    Partitions<CountedRows> kept = counted.spilled();
    List<Trial<GlmFit>> trials =
        IntStream.range(0, draws.count())
            .mapToObj(
                subset ->
                    trial(
                        model,
                        draws,
                        forward,
                        subset,
                        () ->
                            kept.map((index, part) -> part.marginals(nodes, subset))
                                .reduce("profiling a subsample", Marginal::sums, 400L * nodes),
                        (own, wanted) ->
                            summed(
                                engine,
                                own,
                                kept.map(
                                    (index, part) -> Design.of(own.variables(), part, wanted)))))
            .toList();
    return Ensemble.of(trials, kept::close);
  }

  @Override
  public Graph graph(GlmFit fit) {
    return graphs.apply(fit);
  }

  @Override
  public Criterion<GlmFit> ebic(double gamma) {
    return new Ebic(
            samples() / diagnosis.inflationOfRows(),
            glm.variables().size() - glm.firstPredictor(),
            1,
            0,
            gamma)
        .on(GlmFit::fit);
  }

  /** A prior cannot bar single lags, so a series is not pruned. */
  @Override
  public Optional<Pruner<GlmFit>> pruner() {
    return glm.responses() == glm.variables().size()
        ? Optional.of((chosen, screening, gamma) -> prune(chosen, gamma))
        : Optional.empty();
  }

  /**
   * The tests are of linear partial correlations, whose spread under skewed and rare values is
   * known, and which separation cannot spoil. They do not see the link function, so they only
   * confirm what the likelihood chose.
   */
  private GlmFit prune(GlmFit chosen, double gamma) {
    SparseRows kept =
        GramData.pruning(Evidence.of(samples(), new double[0][], diagnosis), glm.responses(), gamma)
            .coefficients(
                chosen.fit().coefficients().map((i, j, value) -> glm.prior().of(i, j)),
                chosen.fit().coefficients(),
                this::products);
    return withSolver(
        glm.restricted(EdgePrior.only(kept, true)),
        solver ->
            solver.solve(new double[] {Pruning.RELAXATION * chosen.penalty()}, chosen).get(0));
  }

  private List<double[][]> products(List<int[]> sets) {
    Glm model = glm;
    return rows.map(
            (index, part) -> Design.of(model.variables(), part, subset -> true).products(sets))
        .reduce(
            "summing products",
            (sums, more) -> {
              IntStream.range(0, sums.size())
                  .forEach(k -> Matrices.addScaled(1, more.get(k), sums.get(k)));
              return sums;
            },
            sets.stream().mapToLong(set -> 8L * set.length * set.length).sum());
  }

  @Override
  public Grid grid() {
    return new Grid(glm.smallestVariance(), 6);
  }

  @Override
  public double samples() {
    return (double) starts[starts.length - 1];
  }

  /**
   * A fold keeps the scale of the whole, so that losses can be added. A subsample is a data set of
   * its own.
   */
  private static Trial<GlmFit> trial(
      Glm whole,
      Resampling draws,
      boolean forward,
      int subset,
      Supplier<List<Marginal>> values,
      BiFunction<Glm, Subsets, Likelihood> rows) {
    if (forward) {
      return whole.trial(
          rows.apply(whole, other -> other <= subset),
          rows.apply(whole, other -> other == subset + 1));
    }
    if (draws.kind() == Resampling.Kind.FOLDS) {
      return whole.trial(
          rows.apply(whole, other -> other != subset), rows.apply(whole, other -> other == subset));
    }
    Glm own = whole.on(values.get());
    return new Trial<>(own.solver(rows.apply(own, other -> other == subset)), fit -> 0, 0);
  }

  /** Which subsets' rows are wanted. */
  private interface Subsets extends IntPredicate, Serializable {}

  static Partitions<Design> designs(Glm model, Partitions<CountedRows> rows) {
    return rows.map((index, part) -> Design.of(model.variables(), part, subset -> true)).spilled();
  }

  static Likelihood summed(Engine engine, Glm glm, Partitions<Design> designs) {
    return points -> {
      long bytes =
          points.stream()
              .mapToLong(
                  point ->
                      8L
                          * (glm.variables().size()
                              + (long) Math.pow(point.coefficients().size() + 1, 2)))
              .sum();
      try (Shared<List<Likelihood.Point>> shared = engine.share(points)) {
        return designs
            .map((index, design) -> design.expand(shared.get()))
            .reduce("summing gradients", Likelihood.Expansion::sums, bytes);
      }
    };
  }

  private static CountedRows gather(Partitions<CountedRows> parts) {
    return CountedRows.merged(parts.collect("gathering distinct rows"));
  }

  /** All usable rows, as one subset. */
  static Partitions<CountedRows> count(Signals signals, Missing missing, long[] starts) {
    return count(signals, missing, starts, (position, subsets) -> 1, 1);
  }

  private static Partitions<CountedRows> count(
      Signals signals, Missing missing, long[] starts, Resampling.Members members, int subsets) {
    return signals
        .parts()
        .map(
            (index, part) -> {
              CountedRows.Builder distinct = new CountedRows.Builder();
              int[] found = new int[subsets];
              double[] counts = new double[subsets];
              try (Rows cursor = part.open()) {
                for (long position = starts[index]; cursor.next(); ) {
                  int count =
                      Profile.isUsable(cursor.numbers(), missing)
                          ? members.of(position++, found)
                          : 0;
                  if (count > 0) {
                    Arrays.fill(counts, 0);
                    Arrays.stream(found, 0, count).forEach(subset -> counts[subset] = 1);
                    distinct.add(cursor.numbers(), counts);
                  }
                }
              }
              return distinct.build();
            });
  }
}
