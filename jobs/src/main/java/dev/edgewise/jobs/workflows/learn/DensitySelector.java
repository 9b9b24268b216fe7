package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.PenaltySelector;
import dev.edgewise.jobs.fit.Problem;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.ResampledInput;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.selection.Criterion;
import dev.edgewise.selection.Ensemble;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Selection;
import dev.edgewise.selection.Trial;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Estimate;
import dev.edgewise.solving.PathSolver;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * Gives cross-validation, StARS and stability to a method that has no penalty. To the one search
 * for a penalty, it is a problem whose penalty is one over its number of edges.
 *
 * <p>A graph's loss on held-out samples is that of least squares of each node on its neighbours. A
 * false edge costs next to nothing in that loss, so cross-validation takes the sparsest graph that
 * comes close to the lowest.
 */
final class DensitySelector<S> implements Problem<DensitySelector.Candidate> {
  /** The penalty that stands for the method's options as they were given. */
  private static final double AS_GIVEN = 0;

  /** No graph with a larger average degree is tried. */
  private static final int MOST_DEGREE = 100;

  /** Cross-validation goes on to this average degree, since the first edges may all be useless. */
  private static final int LEAST_DEGREE = 10;

  /** The share of the best graph's gain over the sparsest that cross-validation may give up. */
  private static final double SLACK = 0.02;

  private final Method<S> method;
  private final Learner learner;
  private final ResampledInput input;
  private final FitContext context;
  private final S whole;
  private GraphResult result;

  /** The graph for a number of edges. */
  record Candidate(double penalty, Graph graph, double entryPenalty, Certificate certificate)
      implements Estimate<Candidate> {
    @Override
    public int size() {
      return graph.edgeCount();
    }

    @Override
    public Candidate at(double other) {
      return new Candidate(other, graph, entryPenalty, certificate);
    }
  }

  private DensitySelector(Method<S> method, Learner learner, Input given, FitContext outer)
      throws IOException {
    this.learner = learner;
    // The rule that a choice replaces might refuse the data, or keep too many edges to hold.
    this.method = outer.selection().resamples() && method.ranksEdges() ? withEdges(1) : method;
    input = new ResampledInput(given);
    // Stability is looked up for every edge, so all come to the driver.
    context = outer.part(outer.base());
    whole = this.method.statistic().compute(input, context.base());
    result = this.method.fit(whole, context.selection().resamples() ? quiet() : context);
  }

  static <S> GraphResult fit(Method<S> method, Learner learner, Input input, FitContext context)
      throws IOException {
    return new DensitySelector<>(method, learner, input, context).fit();
  }

  private GraphResult fit() throws IOException {
    PenaltySelector selector =
        PenaltyOptions.usual(learner.values().bind(SolverOptions.class)).selector(context);
    Selection<Candidate> selection =
        new Selection<>(
            new Candidate(AS_GIVEN, result.graph(), 0, result.certificate()),
            0,
            List.of(),
            Set.of());
    if (context.selection().resamples()) {
      Selection<Candidate> found =
          context.base().stage("select", () -> selector.select(this, null));
      double penalty =
          context.selection().select() == SelectionOptions.Rule.CV
              ? nearlyBest(found)
              : found.fit().penalty();
      int edges = edges(penalty);
      result = withEdges(edges).fit(whole, context);
      context.journal().resolved("edges", edges);
      selection =
          new Selection<>(
              new Candidate(penalty, result.graph(), 0, result.certificate()),
              found.score(),
              found.path(),
              found.doubts());
    }
    Selection<Candidate> chosen = selection;
    PenalizedFit<Candidate> fitted =
        context.base().stage("select", () -> selector.finish(this, chosen));
    if (chosen.path().isEmpty()) {
      PenalizedFit.warnOfDoubts(List.of(fitted), context.journal());
      return fitted.withStability(result);
    }
    PenalizedFit.warn(List.of(fitted), context.journal());
    if (result.edgeCount() > Math.max(pairs() / 2, 2L * result.nodes().size())) {
      context
          .journal()
          .warn(
              fitted.scoreName()
                  + " keeps more than half of all pairs, so it finds no sparse graph in these"
                  + " signals. For one, give a number of --edges.");
    }
    Set<Integer> seen = new HashSet<>();
    List<Selection.Candidate> tried =
        chosen.path().stream().filter(one -> seen.add(one.edges())).toList();
    return fitted
        .withStability(result)
        .withTable(
            Table.of("densities", tried.size())
                .integer("edges", k -> tried.get(k).edges())
                .number("score", k -> tried.get(k).score())
                .flag("chosen", k -> tried.get(k).edges() == chosen.fit().size()))
        .withRemark(
            "the number of edges is chosen by "
                + fitted.scoreName()
                + " among "
                + Words.count(tried.size(), "candidate"));
  }

  /**
   * The largest penalty that has nearly all of the gain in the unexplained variance's logarithm.
   */
  private static double nearlyBest(Selection<Candidate> found) {
    DoubleUnaryOperator unexplained = score -> Math.log(Math.max(1e-12, 1 + score));
    double bound =
        (1 - SLACK) * unexplained.applyAsDouble(found.score())
            + SLACK * unexplained.applyAsDouble(found.path().get(0).score());
    return found.path().stream()
        .filter(tried -> unexplained.applyAsDouble(tried.score()) <= bound)
        .mapToDouble(Selection.Candidate::penalty)
        .findFirst()
        .orElse(found.fit().penalty());
  }

  @Override
  public Class<Candidate> type() {
    return Candidate.class;
  }

  @Override
  public <R> R withSolver(Function<PathSolver<Candidate>, R> work) {
    return work.apply(solver(() -> whole));
  }

  @Override
  public Ensemble<Candidate> ensemble(Resampling draws) {
    return Ensemble.of(
        attempt(() -> input.resamples(draws, quiet().base())).stream().map(this::trial).toList(),
        () -> {});
  }

  @Override
  public Graph graph(Candidate fit) {
    return fit.graph;
  }

  @Override
  public Criterion<Candidate> ebic(double gamma) {
    throw new UnsupportedOperationException(
        "a method without a penalty has no likelihood to score");
  }

  @Override
  public Grid grid() {
    return new Grid(1.0 / mostEdges(), 1);
  }

  @Override
  public boolean isDenseEnough(Candidate fit) {
    return edges(fit.penalty) >= Math.min(mostEdges(), LEAST_DEGREE * result.nodes().size() / 2);
  }

  @Override
  public double samples() {
    return (double) result.samples();
  }

  private Trial<Candidate> trial(ResampledInput.Resample resample) {
    Map<Integer, Double> losses = new HashMap<>();
    return new Trial<>(
        solver(() -> method.statistic().compute(resample.trained(), quiet().base())),
        fit ->
            losses.computeIfAbsent(
                edges(fit.penalty), edges -> resample.loss().applyAsDouble(fit.graph)),
        resample.heldOut());
  }

  /**
   * The statistic is computed at first need. A method that ranks its edges is fitted once, for the
   * most.
   */
  private PathSolver<Candidate> solver(Journal.Work<S> statistic) {
    List<S> computed = new ArrayList<>();
    Map<Integer, Candidate> known = new HashMap<>();
    Function<Method<S>, Candidate> fit =
        own ->
            attempt(
                () -> {
                  if (computed.isEmpty()) {
                    computed.add(statistic.run());
                  }
                  GraphResult found = own.fit(computed.get(0), quiet());
                  return new Candidate(AS_GIVEN, found.graph(), 0, found.certificate());
                });
    return (penalties, start) ->
        Arrays.stream(penalties)
            .mapToObj(
                penalty -> {
                  if (penalty == AS_GIVEN) {
                    return fit.apply(method);
                  }
                  int edges = edges(penalty);
                  Candidate found =
                      known.computeIfAbsent(
                          method.ranksEdges() ? mostEdges() : edges,
                          count -> fit.apply(withEdges(count)));
                  Graph graph =
                      method.ranksEdges()
                          ? found.graph.select(found.graph.strongest(edges))
                          : found.graph;
                  boolean densest =
                      edges == mostEdges() || (method.ranksEdges() && graph.edgeCount() < edges);
                  return new Candidate(
                      penalty,
                      graph,
                      densest && penalty < PathSolver.SPARSEST ? 0 : 1.0 / edges,
                      found.certificate);
                })
            .toList();
  }

  /**
   * A model that is fitted anew may give every node an edge, and so starts from half as many edges
   * as nodes.
   */
  private int edges(double penalty) {
    return (int)
        Math.min(
            mostEdges(),
            Math.max(method.ranksEdges() ? 1 : result.nodes().size() / 2, Math.round(1 / penalty)));
  }

  private int mostEdges() {
    return Math.toIntExact(Math.min((long) result.nodes().size() * MOST_DEGREE / 2, pairs()));
  }

  private long pairs() {
    long nodes = result.nodes().size();
    return nodes * (nodes - 1) / (result.graph().directed() ? 1 : 2);
  }

  @SuppressWarnings("unchecked") // It is the same class with other options.
  private Method<S> withEdges(int edges) {
    return (Method<S>) learner.type().bind(learner.values().with("edges", Integer.toString(edges)));
  }

  /**
   * For a fit of which only the graph matters. Rounds of them are kept in the checkpoint as a
   * whole.
   */
  private FitContext quiet() {
    return context.part(context.base().part(context.base().command(), Checkpoint.none()));
  }

  private <T> T attempt(Journal.Work<T> work) {
    try {
      return work.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (Refusal e) {
      throw new Refusal(
          context.selection().needs().flag()
              + " fits parts of the samples, and there "
              + e.getMessage(),
          e);
    }
  }
}
