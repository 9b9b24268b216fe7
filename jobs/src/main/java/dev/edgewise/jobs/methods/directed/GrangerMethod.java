package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Granger;
import dev.edgewise.directed.GrangerCounts;
import dev.edgewise.directed.GrangerTests;
import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.fit.pairs.Significance;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.pairs.Correction;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** Granger's tests for all pairs, with the false discovery rate held. */
@Command(
    name = "granger",
    help = "Whether one series' past helps to predict another, by Granger's F tests. Directed.",
    examples = "--input series.csv --output result --lags 2 --fdr 0.01")
public record GrangerMethod(
    @Group LagOptions lags,
    @Option(
            help =
                "Test each source given the target's own past alone, not that of all nodes. This"
                    + " needs few rows, but also finds indirect links.")
        boolean pairwise,
    @Group EdgeCount count,
    @Group Significance level,
    @Group EdgeLimits limits,
    @Group SolverOptions solver)
    implements Method<SeriesMoments>, Method.OnSeries, Method.Compared {
  /** More pairwise tests are counted in one scan, so that a second collects only what is needed. */
  private static final long FEW_PAIRS = 2_000_000;

  /** Tests with the q-values of their candidates. */
  private record Corrected(GrangerTests tests, double[] qValues) {}

  @Override
  public Statistic<SeriesMoments> statistic() {
    return lags.series(
        pairwise,
        (nodes, most) -> leastRows((int) nodes, (int) most),
        "Use " + (pairwise ? "" : "--pairwise, fewer nodes or ") + "'learn svarm'.");
  }

  @Override
  public GraphResult fit(SeriesMoments scanned, FitContext context) throws IOException {
    List<String> nodes = scanned.nodes();
    EdgePrior prior = limits.prior(nodes, true, context);
    LagSearch search = lags.isAuto() ? searchLags(scanned, prior, context) : null;
    SeriesMoments series = search == null ? scanned : scanned.truncated(search.lags());
    boolean byTests = count.edges() == null;
    Corrected corrected =
        context.base().stage("solve", () -> test(context.engine(), series, prior));
    GrangerTests tests = corrected.tests;
    double[] qValues = corrected.qValues;
    int[] found =
        byTests
            ? IntStream.range(0, qValues.length)
                .filter(pair -> qValues[pair] <= level.fdr())
                .toArray()
            : count.strongest(tests.candidates());
    GraphResult result =
        GraphResult.of(nodes, series.count(), tests.candidates().select(found), Certificate.EXACT)
            .withEdges(
                table ->
                    table
                        .number("statistic", e -> tests.statistics()[found[e]])
                        .number("p_value", e -> tests.pValues()[found[e]])
                        .number("q_value", e -> qValues[found[e]]))
            .withTables(untested(nodes, tests, context.journal()));
    return (search == null
            ? result
            : result.withTable(search.table()).withRemark(search.report(true, context.journal())))
        .withRemark(
            "tests: "
                + Words.count(tests.tests(), "pair")
                + " at "
                + Words.count(series.lags(), "lag")
                + (pairwise
                    ? ", pairwise"
                    : prior.isEmpty()
                        ? ", given all other nodes"
                        : ", given the other allowed sources")
                + (byTests ? ", " + level.describe() : ""));
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.isSeries() && data.samplesPerNode() > 4;
  }

  /** Finds at least the pairs that will be edges. */
  private Corrected test(Engine engine, SeriesMoments series, EdgePrior prior) {
    Integer edges = count.edges();
    Correction correction = level.correction();
    double rate = edges == null ? level.fdr() : 1;
    try (GrangerScan scan = GrangerScan.of(engine, series, pairwise, prior)) {
      if (pairwise && scan.nodes() * (scan.nodes() - 1L) > FEW_PAIRS) {
        GrangerCounts counts = scan.count(rate);
        if (edges != null) {
          GrangerTests strongest = scan.collect(1, edges);
          return new Corrected(strongest, counts.qValues(correction, strongest.pValues()));
        }
        rate = counts.largestDiscovery(correction, rate);
      }
      GrangerTests tests = scan.collect(rate, Integer.MAX_VALUE);
      return new Corrected(tests, correction.qValues(tests.pValues(), tests.tests()));
    }
  }

  /**
   * With some sources barred, each target's model is smaller, and one that is too large is left
   * untested.
   */
  private long leastRows(int nodes, int most) {
    return Granger.leastRows(nodes, most, pairwise || !limits.isEmpty());
  }

  /** Takes the lags of the best sparse autoregression, among those that leave rows to test with. */
  private LagSearch searchLags(SeriesMoments series, EdgePrior prior, FitContext context)
      throws IOException {
    int nodes = series.nodes().size();
    int most =
        IntStream.rangeClosed(1, series.lags())
            .filter(tried -> leastRows(nodes, tried) <= series.count())
            .max()
            .orElse(1);
    LagSearch.Setting setting =
        new LagSearch.Setting(
            context.engine(), series.truncated(most), Rule.OR, true, prior, solver.stopping());
    LagSearch search =
        context
            .base()
            .stage(
                "lags",
                () ->
                    LagSearch.run(
                        PenaltyOptions.usual(solver).selector(context).usual(),
                        setting,
                        1,
                        tried -> new Svarm(nodes, tried, false, true)));
    solver.judge(search.best().selection().fit().certificate(), context.journal());
    return search;
  }

  private static List<Table> untested(List<String> nodes, GrangerTests tests, Journal journal) {
    Graph pairs = tests.untested();
    if (pairs.edgeCount() == 0) {
      return List.of();
    }
    List<String> examples =
        IntStream.range(0, Math.min(3, pairs.edgeCount()))
            .mapToObj(
                e ->
                    Words.quote(nodes.get(pairs.sources()[e]))
                        + " -> "
                        + Words.quote(nodes.get(pairs.targets()[e]))
                        + " ("
                        + Words.of(tests.obstacle(e))
                        + ")")
            .toList();
    journal.warn(
        Words.count(pairs.edgeCount(), "pair")
            + " could not be tested, such as "
            + String.join(", ", examples)
            + ". They are not edges, and not evidence against one. 'learn granger' lists them in a"
            + " table.");
    return List.of(
        Table.of("untested", pairs.edgeCount())
            .text("src", e -> nodes.get(pairs.sources()[e]))
            .text("dst", e -> nodes.get(pairs.targets()[e]))
            .text("reason", e -> Words.of(tests.obstacle(e))));
  }
}
