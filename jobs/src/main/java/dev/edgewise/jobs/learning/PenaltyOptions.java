package dev.edgewise.jobs.learning;

import dev.edgewise.jobs.cli.Alternative;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.selection.Ebic;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Selection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the penalty of a method is fixed or chosen. */
public final class PenaltyOptions {
  private static final String QUESTION = "the penalty";

  /** A rule for choosing. */
  enum Criterion {
    EBIC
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
          "How to choose the penalty: ebic, the extended Bayesian information criterion. Default:"
              + " ebic.")
  private @Nullable Criterion criterion;

  @Option(
      names = "--ebic-gamma",
      paramLabel = "G",
      description =
          "EBIC's caution about many candidates: 0 is the plain BIC, and more gives fewer edges."
              + " Default: 0.5.")
  private double gamma = 0.5;

  public void check() {
    if (lambda != null) {
      Refusal.checkRange(
          lambda >= 0 && Double.isFinite(lambda), "--lambda", "finite and at least 0", lambda);
    } else if (edges != null) {
      Refusal.checkRange(edges >= 1, "--edges", "at least 1", edges);
    } else {
      criterion = Criterion.EBIC;
    }
    Refusal.checkRange(
        gamma >= 0 && Double.isFinite(gamma), "--ebic-gamma", "finite and at least 0", gamma);
  }

  public Ebic ebic(double samples, int predictors) {
    return new Ebic(samples, predictors, gamma);
  }

  /** Finds the fit that these options ask for, and warns of any doubt about it. */
  public Selection choose(Run run, PenaltySearch search) {
    Selection selection;
    if (lambda != null) {
      selection = search.fixed(lambda);
    } else if (edges != null) {
      selection = search.byEdges(edges);
    } else {
      selection =
          switch (Objects.requireNonNull(criterion)) {
            case EBIC -> search.byEbic();
          };
    }
    run.resolved("lambda", selection.fit().penalty());
    selection.doubts().forEach(doubt -> run.journal().warn(explain(doubt)));
    return selection;
  }

  /** The summary's line on the penalty. */
  public String describe(Selection selection) {
    String how =
        edges != null
            ? "chosen for --edges " + edges
            : "chosen by EBIC among " + Words.count(selection.path().size(), "candidate");
    return "penalty: lambda = "
        + Words.number(selection.fit().penalty())
        + ", "
        + (lambda != null ? "as given" : how);
  }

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

  private String explain(Selection.Doubt doubt) {
    return switch (doubt) {
      case AT_PATH_END ->
          "EBIC had not turned where the path had to end, so its choice is uncertain. There may be"
              + " too few samples: compare with --edges or --lambda.";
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
