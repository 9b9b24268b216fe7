package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.graph.Graph;
import dev.edgewise.inference.DoubleSelection;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.inference.Effect;
import dev.edgewise.inference.GlmRefits;
import dev.edgewise.inference.Pilot;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** Makes the graph of the significant edges of any method that is a regression per node. */
public record EdgeTests(EdgeTestOptions options, PenaltyOptions penalty, FitContext context) {
  /** The moments, their correlations, and the copy that the tasks share. */
  private static final int MATRICES = 3;

  public EdgeTests {
    options.refuse(context.selection().select() != null, "--select");
    options.refuse(context.selection().stability() != null, "--stability");
  }

  /** The discoveries of a linear model. */
  public GraphResult of(SampleMoments signals, EdgeModel model, boolean standardize)
      throws IOException {
    return of(
        signals,
        model,
        standardize,
        (linear, selection) -> new GlmRefits.Result(linear, Certificate.EXACT));
  }

  /** The same, where the linear discoveries face a second test, which may raise their p-values. */
  GraphResult of(
      SampleMoments signals,
      EdgeModel model,
      boolean standardize,
      BiFunction<List<Effect>, DoubleSelection, GlmRefits.Result> second)
      throws IOException {
    check(signals, model);
    Significance level = options.level();
    Screened found = context.base().stage("solve", () -> screen(signals, model, standardize));
    long tests = found.tests.stream().mapToLong(DoubleSelection.Tests::count).sum();
    long undecided = found.tests.stream().mapToLong(DoubleSelection.Tests::undecided).sum();
    if (undecided > 0) {
      context
          .journal()
          .warn(
              Words.count(undecided, "pair")
                  + " could not be tested, since the samples are too few or some variables are"
                  + " combinations of others. They are not edges, and not evidence against one."
                  + (penalty.lambda() == null ? "" : " Raise --lambda, or leave it out."));
    }
    List<Effect> linear =
        discoveries(
            found.tests.stream().flatMap(into -> into.candidates().stream()).toList(), tests);
    GlmRefits.Result confirmed =
        context.base().stage("solve", () -> second.apply(linear, found.selection));
    context.journal().resolved("correction", level.correction());
    return result(signals, model, discoveries(confirmed.effects(), tests), tests)
        .withCertificate(found.certificate.and(confirmed.certificate()))
        .withRemark("kept: those " + level.describe() + ", of " + Words.count(tests, "pair"));
  }

  private record Screened(
      DoubleSelection selection, List<DoubleSelection.Tests> tests, Certificate certificate) {}

  private void check(SampleMoments signals, EdgeModel model) {
    if (signals.pairCounts().length > 0) {
      throw new Refusal(
          "--fdr does not apply to moments from pairwise deletion, whose errors its tests do not"
              + " allow for. Sum them with --missing drop-rows.");
    }
    context.base().checkDense(MATRICES, signals.moments().size(), "leave --fdr out.");
    double pairs = model.nodes() * (model.nodes() - 1.0) / (model.isDirected() ? 1 : 2);
    PairChooser.checkRoom(context.engine(), (long) (pairs * options.level().fdr()), "Lower --fdr.");
  }

  private Screened screen(SampleMoments signals, EdgeModel model, boolean standardize) {
    Engine engine = context.engine();
    Moments moments = signals.moments();
    Pilot pilot = new Pilot(penalty.lambda(), signals.evidence().effective(), penalty.stopping());
    double usual = pilot.chance(model.regression(0));
    if (penalty.lambda() != null && penalty.lambda() > usual) {
      context
          .journal()
          .warn(
              "a pilot with a --lambda above "
                  + Words.number(usual)
                  + " may miss nodes that the tests should hold fixed, and indirect links then pass"
                  + " as edges. Lower it, or leave it out.");
    }
    double level = options.level().fdr();
    try (Shared<Gram> gram = engine.share(new DenseGram(moments.gram(true).dense()))) {
      Fit pilots =
          Fit.stack(
              engine.map(
                  "fitting the pilots",
                  batches(model.regressed()),
                  batch ->
                      Fit.stack(
                          IntStream.of(batch)
                              .mapToObj(v -> pilot.fit(gram.get(), model.regression(v)))
                              .toList())));
      DoubleSelection selection =
          new DoubleSelection(
              model,
              pilot,
              pilots.coefficients(),
              signals.evidence().fisherZ(model.nodes(), 3),
              moments.scales(!standardize));
      try (Shared<DoubleSelection> shared = engine.share(selection)) {
        List<List<DoubleSelection.Tests>> tests =
            engine.map(
                "testing pairs",
                batches(model.nodes()),
                batch ->
                    IntStream.of(batch)
                        .mapToObj(target -> shared.get().into(gram.get(), target, level))
                        .toList());
        return new Screened(
            selection, tests.stream().flatMap(List::stream).toList(), pilots.certificate());
      }
    }
  }

  private List<int[]> batches(int count) {
    int size = Math.max(32, count / (8 * context.engine().resources().slots()));
    return IntStream.iterate(0, first -> first < count, first -> first + size)
        .mapToObj(first -> IntStream.range(first, Math.min(count, first + size)).toArray())
        .toList();
  }

  private double[] qValues(List<Effect> smallest, long tests) {
    return options
        .level()
        .correction()
        .qValues(smallest.stream().mapToDouble(Effect::pValue).toArray(), tests);
  }

  private List<Effect> discoveries(List<Effect> candidates, long tests) {
    double[] qValues = qValues(candidates, tests);
    return IntStream.range(0, qValues.length)
        .filter(k -> qValues[k] <= options.level().fdr())
        .mapToObj(candidates::get)
        .filter(effect -> effect.weight() != 0)
        .sorted(Comparator.comparingInt(Effect::source).thenComparingInt(Effect::target))
        .toList();
  }

  private GraphResult result(
      SampleMoments signals, EdgeModel model, List<Effect> edges, long tests) {
    Graph.Builder graph = new Graph.Builder(model.nodes(), model.isDirected());
    edges.forEach(edge -> graph.add(edge.source(), edge.target(), edge.weight()));
    double[] qValues = qValues(edges, tests);
    double[][] intervals = edges.stream().map(Effect::interval).toArray(double[][]::new);
    return GraphResult.of(
            signals.nodes(), signals.moments().count(), graph.build(), Certificate.EXACT)
        .withEdges(
            table -> model.lags() > 0 ? table.integer("lag", e -> edges.get(e).lag()) : table)
        .withEdges(
            table ->
                table
                    .number("p_value", e -> edges.get(e).pValue())
                    .number("q_value", e -> qValues[e])
                    .number("lower", e -> intervals[e][0])
                    .number("upper", e -> intervals[e][1]));
  }
}
