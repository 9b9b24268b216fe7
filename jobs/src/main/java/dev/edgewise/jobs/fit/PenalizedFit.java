package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.selection.Frequencies;
import dev.edgewise.selection.Selection;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Estimate;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;

/**
 * A chosen fit and its graph.
 *
 * @param stability how often subsamples have each edge, if that was asked for
 * @param resamples the certificate of those subsamples' fits
 */
public record PenalizedFit<F extends Estimate<F>>(
    PenaltySelector selector,
    Selection<F> selection,
    Graph graph,
    Optional<Frequencies> stability,
    Certificate resamples) {
  public F fit() {
    return selection.fit();
  }

  /** All that is written, to which a method may add. The choice is reported. */
  public GraphResult result(List<String> nodes, long samples, Table coefficients, Journal journal) {
    return tables(
            GraphResult.of(nodes, samples, graph, fit().certificate()).withTable(coefficients))
        .withRemark(report(List.of(this), journal));
  }

  /** A result for this graph, with the stability of its edges and the table of candidates. */
  public GraphResult tables(GraphResult result) {
    List<Selection.Candidate> path = selection.path();
    Table candidates =
        Table.of("path", path.size())
            .number("lambda", k -> path.get(k).penalty())
            .integer("edges", k -> path.get(k).edges())
            .number("score", k -> path.get(k).score())
            .flag("converged", k -> path.get(k).certificate().converged())
            .flag("chosen", k -> path.get(k).penalty() == fit().penalty());
    return withStability(path.isEmpty() ? result : result.withTable(candidates));
  }

  /** A result for this graph, with any stability of its edges. */
  public GraphResult withStability(GraphResult result) {
    return stability
        .map(
            frequencies ->
                result.withEdges(
                    edges -> edges.number("stability", e -> frequencies.share(graph, e))))
        .orElse(result);
  }

  /**
   * Records the penalty of one fit, or of one for each period, and warns of doubts. Returns the
   * summary's line on it.
   */
  public static <F extends Estimate<F>> String report(List<PenalizedFit<F>> fits, Journal journal) {
    warn(fits, journal);
    PenalizedFit<F> first = fits.get(0);
    DoubleSummaryStatistics penalties =
        fits.stream().mapToDouble(one -> one.fit().penalty()).summaryStatistics();
    boolean one = penalties.getMin() == penalties.getMax();
    if (one) {
      journal.resolved("lambda", penalties.getMin());
    }
    String how =
        switch (first.selector.choice()) {
          case LAMBDA -> "as given";
          case EDGES -> "chosen for --edges " + first.selector.options().count().edges();
          default ->
              "chosen by "
                  + first.scoreName()
                  + (fits.size() > 1
                      ? " in each period"
                      : " among " + Words.count(first.selection.path().size(), "candidate"));
        };
    return "penalty: lambda = "
        + Words.number(penalties.getMin())
        + (one ? "" : " to " + Words.number(penalties.getMax()))
        + ", "
        + how
        + (first.selector.isPruning() ? "; each edge then passed a test" : "");
  }

  /** Records the settings by which some fits were chosen, and says why the choice may be off. */
  public static <F extends Estimate<F>> void warn(List<PenalizedFit<F>> fits, Journal journal) {
    PenaltySelector selector = fits.get(0).selector;
    switch (selector.choice()) {
      case EBIC ->
          journal.resolved(
              "select",
              selector.isPruning() ? SelectionOptions.Rule.PRUNED : SelectionOptions.Rule.EBIC);
      case CV -> journal.resolved("folds", selector.selection().foldCount());
      case STARS -> journal.resolved("stars-threshold", selector.selection().allowedInstability());
      default -> {}
    }
    warnOfDoubts(fits, journal);
  }

  /** The same for fits whose density was not chosen by a score. */
  public static <F extends Estimate<F>> void warnOfDoubts(
      List<PenalizedFit<F>> fits, Journal journal) {
    for (Selection.Doubt doubt : Selection.Doubt.values()) {
      long periods = fits.stream().filter(one -> one.selection.doubts().contains(doubt)).count();
      if (periods > 0) {
        journal.warn(
            (fits.size() > 1 ? "in " + periods + " of " + fits.size() + " periods, " : "")
                + fits.get(0).explain(doubt));
      }
    }
    if (!fits.stream().allMatch(one -> one.resamples.converged())) {
      journal.warn(
          "some fits to halves of the samples did not converge, so the stability is not exact."
              + " Raise --max-iterations.");
    }
  }

  /** The score that chose it, as the summary names it. */
  public String scoreName() {
    return switch (selector.choice()) {
      case CV -> "cross-validation";
      case STARS -> "StARS";
      default -> "EBIC";
    };
  }

  private String explain(Selection.Doubt doubt) {
    return switch (doubt) {
      case AT_PATH_END ->
          selector.choice() == PenaltySelector.Choice.STARS
              ? "the instability stayed within its threshold to the grid's end, so StARS took the"
                  + " densest graph. Lower --stars-threshold, or leave --select out."
              : scoreName()
                  + " had not turned where the path had to end, so its choice is uncertain. There"
                  + " may be too few samples: compare with a given number of --edges.";
      case AT_PATH_START ->
          "the instability passes its threshold within the first step, so the choice of StARS sits"
              + " at the grid's end and may miss most edges. Raise --stars-threshold, or leave"
              + " --select out.";
      case LIKE_CHANCE ->
          "these edges are about as strong as chance makes the best pairs among independent nodes."
              + " Treat them as candidates, or ask for more caution with --ebic-gamma 1.";
      case EDGES_MISSED ->
          "no penalty gives about "
              + selector.options().count().edges()
              + " edges on this data. The result has the nearest count.";
      case INEXACT_PATH ->
          "some candidate fits did not converge, so the choice may be off. Raise --max-iterations.";
    };
  }
}
