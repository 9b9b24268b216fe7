package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTestOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTests;
import dev.edgewise.jobs.fit.pairs.GlmEdgeTests;
import dev.edgewise.jobs.fit.problems.GlmProblem;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.statistical.Neighborhood;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.BiFunction;

/** What the Ising and mixed models share: their options, and the way from rows to a result. */
record GlmOptions(
    @Group RuleOption joining,
    @Option(
            name = "rows",
            label = "WHERE",
            usual = "auto",
            help =
                "broadcast the distinct rows, or leave them distributed. The answer is the same,"
                    + " and auto broadcasts if they fit.")
        GlmProblem.Placement placement,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty,
    @Group EdgeTestOptions tests) {

  GlmOptions {
    tests.check(priors, penalty);
    tests.refuse(joining.rule() == Rule.AND, "--rule and");
    tests.refuse(placement == GlmProblem.Placement.BROADCAST, "--rows broadcast");
  }

  /** Rows in which text with two values is a node, and what each column is like. */
  record Profiled(SampleRows rows, Profile profile) {
    static Profiled of(Input input, Context context) throws IOException {
      String user = "'" + context.command() + "'";
      input.missing().checkAmong(user, Missing.MEAN);
      SampleRows rows = input.rows(InputRequirements.rowsFor(user), 2, false, context);
      return new Profiled(
          rows,
          rows.profile(
              context,
              "as a predictor each stands at its column's mean, and as a response it is left"
                  + " out."));
    }

    List<String> nodes() {
      return rows.signals().names();
    }
  }

  /**
   * Regresses each node by its family.
   *
   * @param effects the matrix whose two entries for a pair average to its edge's weight
   */
  GraphResult fit(
      Profiled data,
      List<Family> families,
      boolean standardize,
      BiFunction<Glm, GlmFit, SparseRows> effects,
      FitContext context)
      throws IOException {
    List<String> nodes = data.nodes();
    Glm glm =
        Glm.of(families, data.profile.marginals(), standardize, penalty.stopping())
            .restricted(priors.prior(nodes, false, context));
    GlmRows model = new GlmRows(glm, data.rows, data.profile);
    if (tests.isGiven()) {
      return described(
          new GlmEdgeTests(new EdgeTests(tests, penalty, context), model)
              .of(fit -> effects.apply(glm, fit)),
          model);
    }
    GlmProblem problem =
        model.problem(
            placement, fit -> Neighborhood.graph(effects.apply(glm, fit), joining.rule()), context);
    context.journal().resolved("rows", problem.placement());
    PenalizedFit<GlmFit> fitted = penalty.fit(problem, nodes, context);
    return described(
        model.result(
            fitted,
            GraphTables.coefficients(nodes, fitted.fit().fit().coefficients()),
            context.journal()),
        model);
  }

  private static GraphResult described(GraphResult result, GlmRows model) {
    List<String> nodes = model.nodes();
    return result.withVertices(
        table ->
            table
                .text("family", node -> Words.of(model.glm().variables().get(node).family()))
                .text(
                    "positive",
                    node -> positive(model.rows(), nodes.get(node), model.levels(node))));
  }

  /** The value of a binary node that counts as +1. */
  private static String positive(SampleRows rows, String node, double[] levels) {
    if (levels.length < 2) {
      return "";
    }
    List<String> labels = rows.categories().labels().get(node);
    return labels != null
        ? labels.get(1)
        : BigDecimal.valueOf(levels[1]).stripTrailingZeros().toPlainString();
  }
}
