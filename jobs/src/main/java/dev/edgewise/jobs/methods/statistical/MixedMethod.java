package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** A mixed graphical model: a lasso per node, by the family that suits its values. */
@Command(
    name = "mixed",
    help = "Conditional dependence among continuous, binary and count nodes. Undirected.",
    examples = "--input survey.csv --output result --gaussian age,height")
public record MixedMethod(
    @Option(label = "NAME", help = "Nodes to take as continuous, whatever their values.")
        List<String> gaussian,
    @Option(label = "NAME", help = "Nodes that must be binary. Default: those with two values.")
        List<String> binary,
    @Option(
            label = "NAME",
            help =
                "Nodes to take as counts. Default: other whole numbers from 0 up that vary at least"
                    + " about as counts do.")
        List<String> count,
    @Group Scaling scaling,
    @Group GlmOptions options)
    implements Method<GlmOptions.Profiled>, Method.Penalized, Method.Compared {

  @Override
  public Statistic<GlmOptions.Profiled> statistic() {
    return options.tests().guarding(GlmOptions.Profiled::of);
  }

  @Override
  public GraphResult fit(GlmOptions.Profiled data, FitContext context) throws IOException {
    List<String> nodes = data.nodes();
    Map<String, Family> given = new HashMap<>();
    assign(given, nodes, gaussian, "--gaussian", Family.GAUSSIAN);
    assign(given, nodes, binary, "--binary", Family.BERNOULLI);
    assign(given, nodes, count, "--count", Family.POISSON);
    List<Family> families = new ArrayList<>();
    for (int node = 0; node < nodes.size(); node++) {
      Marginal marginal = data.profile().marginals().get(node);
      Family family = given.getOrDefault(nodes.get(node), Family.suiting(marginal));
      GlmRows.check(
          nodes.get(node),
          marginal,
          family,
          "Take it out of " + (family == Family.POISSON ? "--count." : "--binary."));
      families.add(family);
    }
    for (Family family : List.of(Family.BERNOULLI, Family.POISSON)) {
      List<String> members =
          IntStream.range(0, nodes.size())
              .filter(node -> families.get(node) == family)
              .mapToObj(nodes::get)
              .toList();
      if (!members.isEmpty()) {
        context
            .journal()
            .notice(
                "taken as "
                    + (family == Family.POISSON ? "counts: " : "binary: ")
                    + Words.names(members)
                    + ".");
      }
    }
    return options.fit(data, families, scaling.standardize(), Glm::effects, context);
  }

  /** Its Gaussian nodes can still have outliers and heavy tails. */
  @Override
  public Set<Finding.Code> tolerates() {
    return Set.of(Finding.Code.RARE_VALUES);
  }

  @Override
  public boolean takesFactors() {
    return false;
  }

  @Override
  public boolean suits(DataProfile data) {
    return data.binary() > 0 && !data.isBinary();
  }

  private static void assign(
      Map<String, Family> given,
      List<String> nodes,
      List<String> names,
      String flag,
      Family family) {
    SourceTable known = SourceTable.ofNames("the set of nodes", nodes);
    for (String wanted : names) {
      String name = known.require(wanted, "for " + flag).name();
      if (given.getOrDefault(name, family) != family) {
        throw new Refusal(
            Words.quote(name) + " is named by two of --gaussian, --binary and --count. Keep one.");
      }
      given.put(name, family);
    }
  }
}
