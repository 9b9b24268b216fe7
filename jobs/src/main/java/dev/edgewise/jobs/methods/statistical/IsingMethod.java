package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.glm.Family;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.statistics.Statistic;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** The Ising model: a logistic lasso per node. */
@Command(
    name = "ising",
    help =
        "Conditional dependence of binary nodes, by a logistic lasso of each on the others."
            + " Undirected.",
    examples = "--input votes.csv --output result --missing mean")
public record IsingMethod(@Group GlmOptions options)
    implements Method<GlmOptions.Profiled>, Method.Penalized, Method.Compared {
  @Override
  public Statistic<GlmOptions.Profiled> statistic() {
    return options.tests().guarding(GlmOptions.Profiled::of);
  }

  @Override
  public GraphResult fit(GlmOptions.Profiled data, FitContext context) throws IOException {
    List<String> nodes = data.nodes();
    for (int node = 0; node < nodes.size(); node++) {
      GlmRows.check(
          nodes.get(node),
          data.profile().marginals().get(node),
          Family.BERNOULLI,
          "Leave it out with --exclude, empty the cells that mean no answer, or use 'learn"
              + " mixed'.");
    }
    // A coupling J adds 2 J x to the log odds.
    return options.fit(
        data,
        Collections.nCopies(nodes.size(), Family.BERNOULLI),
        false,
        (glm, fit) -> fit.fit().coefficients().times(0.5),
        context);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return Finding.Code.OF_SHAPES;
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.isBinary();
  }
}
