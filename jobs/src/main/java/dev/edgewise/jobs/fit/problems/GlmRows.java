package dev.edgewise.jobs.fit.problems;

import dev.edgewise.glm.Design;
import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.glm.Likelihood;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A generalised linear model of each node, on its rows, of which a profile has been taken. */
public record GlmRows(Glm glm, SampleRows rows, Profile profile) {
  /** Refuses a node whose values do not suit a family, with a sentence on what to do. */
  public static void check(String node, Marginal marginal, Family family, String remedy) {
    double[] levels = marginal.levels();
    if (family == Family.BERNOULLI && levels.length > 2) {
      throw new Refusal(
          "the node "
              + Words.quote(node)
              + " has more than two values, such as "
              + Arrays.stream(levels)
                  .limit(4)
                  .mapToObj(Words::number)
                  .collect(Collectors.joining(", "))
              + ". "
              + remedy);
    }
    if (family == Family.POISSON && !marginal.isCount()) {
      throw new Refusal(
          "the node "
              + Words.quote(node)
              + " has values that are negative or not whole. "
              + remedy);
    }
  }

  /** The regressed variables' names. */
  public List<String> nodes() {
    return rows.signals().names().subList(0, glm.responses());
  }

  /** The values of a binary variable; none for another. */
  public double[] levels(int variable) {
    return glm.variables().get(variable).family() == Family.BERNOULLI
        ? profile.marginals().get(variable).levels()
        : new double[0];
  }

  /** The problem on the coded rows. */
  public GlmProblem problem(
      GlmProblem.Placement placement, Function<GlmFit, Graph> graphs, FitContext context)
      throws IOException {
    SampleRows coded = rows.with(coded());
    return context
        .base()
        .stage("rows", () -> new GlmProblem(glm, coded, profile, placement, graphs));
  }

  /** The distinct coded rows of each part, which the caller closes. */
  public Partitions<Design> designs() {
    return GlmProblem.designs(glm, GlmProblem.count(coded(), rows.missing(), profile.starts()));
  }

  /** The likelihood of such parts, each use of which is one pass. */
  public Likelihood likelihood(Partitions<Design> designs) {
    return GlmProblem.summed(rows.signals().engine(), glm, designs);
  }

  /** The rows with -1 and +1 for the variables that have levels. */
  private Signals coded() {
    double[][] levels =
        IntStream.range(0, glm.variables().size()).mapToObj(this::levels).toArray(double[][]::new);
    return rows.signals()
        .rewrite(
            levels.length,
            (row, target) ->
                Arrays.setAll(
                    target,
                    i ->
                        levels[i].length == 0 || Double.isNaN(row[i])
                            ? row[i]
                            : row[i] > levels[i][0] ? 1 : -1));
  }

  /**
   * A fit's result with each node's intercept, and a warning of nodes that others predict
   * perfectly.
   */
  public GraphResult result(PenalizedFit<GlmFit> fitted, Table coefficients, Journal journal) {
    GlmFit fit = fitted.fit();
    List<String> nodes = nodes();
    List<String> separated =
        IntStream.range(0, nodes.size())
            .filter(node -> glm.isSeparated(fit, node))
            .mapToObj(nodes::get)
            .toList();
    if (!separated.isEmpty()) {
      journal.warn(
          "other nodes predict "
              + Words.names(separated)
              + " almost without error. The size of those edges is set by the penalty and not by"
              + " the data, and at a rare value they may be chance.");
    }
    return fitted
        .result(nodes, profile.rows(), coefficients, journal)
        .withVertices(
            table ->
                table.number(
                    "intercept",
                    node ->
                        glm.standardize()
                            ? fit.intercepts()[node]
                            : glm.plainIntercept(fit, node)));
  }
}
