package dev.edgewise.jobs.learning;

import dev.edgewise.jobs.cli.Alternative;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Selection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the penalty of a method is fixed or chosen. */
public final class PenaltyOptions {
  private static final String QUESTION = "the penalty";

  /** A score to choose by. */
  enum Score {
    EBIC,
    CV
  }

  @Alternative(QUESTION)
  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The penalty. Larger gives fewer edges. Default: chosen by --select.")
  private @Nullable Double lambda;

  @Alternative(QUESTION)
  @Option(
      names = "--edges",
      paramLabel = "K",
      description = "Choose the penalty that gives about K edges.")
  private @Nullable Integer edges;

  @Alternative(QUESTION)
  @Option(
      names = "--select",
      paramLabel = "RULE",
      description =
          "How to choose the penalty: ebic, the extended Bayesian information criterion; or for"
              + " svarm cv, cross-validation. Default: ebic.")
  private @Nullable Score score;

  @Option(
      names = "--ebic-gamma",
      paramLabel = "G",
      description =
          "EBIC's caution about many candidates: 0 is the plain BIC, and more gives fewer edges."
              + " Default: 0.5.")
  private double gamma = 0.5;

  /** The candidates as a table, if there was a choice. */
  public static Optional<Table> path(Selection selection) {
    List<Selection.Candidate> path = selection.path();
    return Optional.of(
            Table.of("path", path.size())
                .number("lambda", k -> path.get(k).penalty())
                .integer("edges", k -> path.get(k).edges())
                .number("score", k -> path.get(k).score())
                .flag("converged", k -> path.get(k).certificate().converged())
                .flag("chosen", k -> path.get(k).penalty() == selection.fit().penalty()))
        .filter(table -> table.size() > 0);
  }

  void check(boolean canCrossValidate) {
    if (lambda != null) {
      Refusal.checkRange(
          lambda >= 0 && Double.isFinite(lambda), "--lambda", "finite and at least 0", lambda);
    } else if (edges != null) {
      Refusal.checkRange(edges >= 1, "--edges", "at least 1", edges);
    } else if (score == null) {
      score = Score.EBIC;
    }
    if (crossValidates() && !canCrossValidate) {
      throw new Refusal(
          "--select cv applies only to svarm. Use --select ebic, --edges or --lambda.");
    }
    Refusal.checkRange(
        gamma >= 0 && Double.isFinite(gamma), "--ebic-gamma", "finite and at least 0", gamma);
  }

  boolean crossValidates() {
    return score == Score.CV;
  }

  Ebic ebic(double samples, Model model) {
    return new Ebic(samples, model.predictors(), model.groupSize(), model.shrinkage(), gamma);
  }

  /** The same options, asking for twice the edges. */
  PenaltyOptions pilot() {
    PenaltyOptions pilot = new PenaltyOptions();
    pilot.lambda = lambda;
    pilot.edges = edges == null ? null : (int) Math.min(Integer.MAX_VALUE, 2L * edges);
    pilot.gamma = gamma;
    return pilot;
  }

  Selection choose(PenaltySearch search, @Nullable Fit earlier) {
    if (lambda != null) {
      return search.fixed(lambda, earlier);
    }
    return edges != null ? search.byEdges(edges) : search.byScore(earlier);
  }

  String report(Run run, List<Selection> selections) {
    for (Selection.Doubt doubt : Selection.Doubt.values()) {
      long periods =
          selections.stream().filter(selection -> selection.doubts().contains(doubt)).count();
      if (periods > 0) {
        run.journal()
            .warn(
                (selections.size() > 1
                        ? "in " + periods + " of " + selections.size() + " periods, "
                        : "")
                    + explain(doubt));
      }
    }
    java.util.DoubleSummaryStatistics penalties =
        selections.stream().mapToDouble(selection -> selection.fit().penalty()).summaryStatistics();
    boolean one = penalties.getMin() == penalties.getMax();
    if (one) {
      run.resolved("lambda", penalties.getMin());
    }
    String among =
        selections.size() > 1
            ? " in each period"
            : " among " + Words.count(selections.get(0).path().size(), "candidate");
    String how = edges != null ? "chosen for --edges " + edges : "chosen by " + scoreName() + among;
    return "penalty: lambda = "
        + Words.number(penalties.getMin())
        + (one ? "" : " to " + Words.number(penalties.getMax()))
        + ", "
        + (lambda != null ? "as given" : how);
  }

  private String scoreName() {
    return crossValidates() ? "cross-validation" : "EBIC";
  }

  private String explain(Selection.Doubt doubt) {
    return switch (doubt) {
      case AT_PATH_END ->
          scoreName()
              + " had not turned where the path had to end, so its choice is uncertain. There may"
              + " be too few samples: compare with --edges or --lambda.";
      case LIKE_CHANCE ->
          "these edges are about as strong as chance makes the best pairs among independent nodes."
              + " Treat them as candidates, or ask for more caution with --ebic-gamma 1.";
      case EDGES_MISSED ->
          "no penalty gives about "
              + edges
              + " edges on this data. The result has the nearest count.";
      case INEXACT_PATH ->
          "some candidate penalties did not converge, so the choice may be off. Raise"
              + " --max-iterations.";
    };
  }
}
