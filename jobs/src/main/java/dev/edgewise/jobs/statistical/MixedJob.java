package dev.edgewise.jobs.statistical;

import dev.edgewise.glm.Family;
import dev.edgewise.glm.Glm;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.GlmRows;
import dev.edgewise.jobs.learning.Scaling;
import dev.edgewise.jobs.moments.NodeOptions;
import dev.edgewise.jobs.periods.Method;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.moments.Marginal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A mixed graphical model: a lasso per node, by the family that suits its values. */
@Command(
    name = "mixed",
    description = "Conditional dependence among continuous, binary and count nodes. Undirected.",
    footer = "  edgewise learn mixed --input survey.csv --output result --gaussian age,height")
public final class MixedJob implements Method, GlmOptions.Model {
  @Mixin private GlmOptions options = new GlmOptions();

  @Option(
      names = "--gaussian",
      split = NodeOptions.UNESCAPED_COMMA,
      splitSynopsisLabel = ",",
      paramLabel = "NAME",
      description = "Nodes to take as continuous, whatever their values.")
  private List<String> gaussian = new ArrayList<>();

  @Option(
      names = "--binary",
      split = NodeOptions.UNESCAPED_COMMA,
      splitSynopsisLabel = ",",
      paramLabel = "NAME",
      description = "Nodes that must be binary. Default: those with two values.")
  private List<String> binary = new ArrayList<>();

  @Option(
      names = "--count",
      split = NodeOptions.UNESCAPED_COMMA,
      splitSynopsisLabel = ",",
      paramLabel = "NAME",
      description =
          "Nodes to take as counts. Default: other whole numbers from 0 up that vary at least about"
              + " as counts do.")
  private List<String> counts = new ArrayList<>();

  @Mixin private Scaling scaling = new Scaling();

  private Consumer<String> notices = notice -> {};

  @Override
  public void run(Run run) throws IOException {
    notices = run.journal()::notice;
    options.run(run, this);
  }

  @Override
  public List<Family> families(List<String> nodes, List<Marginal> marginals) {
    Map<String, Family> given = new HashMap<>();
    assign(given, nodes, gaussian, "--gaussian", Family.GAUSSIAN);
    assign(given, nodes, binary, "--binary", Family.BERNOULLI);
    assign(given, nodes, counts, "--count", Family.POISSON);
    List<Family> families = new ArrayList<>();
    for (int node = 0; node < nodes.size(); node++) {
      Marginal marginal = marginals.get(node);
      Family family = given.getOrDefault(nodes.get(node), Family.suiting(marginal));
      if (family == Family.BERNOULLI) {
        GlmRows.checkBinary(nodes.get(node), marginal, "Take it out of --binary.");
      } else if (family == Family.POISSON && !marginal.isCount()) {
        throw new Refusal(
            "the node "
                + Words.quote(nodes.get(node))
                + " has values that are negative or not whole. Take it out of --count.");
      }
      families.add(family);
    }
    for (Family family : List.of(Family.BERNOULLI, Family.POISSON)) {
      List<String> members =
          IntStream.range(0, nodes.size())
              .filter(node -> families.get(node) == family)
              .mapToObj(nodes::get)
              .toList();
      if (!members.isEmpty()) {
        notices.accept(
            "taken as "
                + (family == Family.POISSON ? "counts: " : "binary: ")
                + Words.names(members)
                + ".");
      }
    }
    return families;
  }

  @Override
  public boolean standardizes() {
    return scaling.standardizes();
  }

  @Override
  public SparseRows effects(Glm glm, GlmFit fit) {
    return glm.effects(fit);
  }

  private static void assign(
      Map<String, Family> given,
      List<String> nodes,
      List<String> names,
      String flag,
      Family family) {
    SourceTable table = SourceTable.ofNames("the set of nodes", nodes);
    for (String escaped : names) {
      String name = table.require(escaped.replace("\\,", ","), "for " + flag).name();
      if (given.getOrDefault(name, family) != family) {
        throw new Refusal(
            Words.quote(name) + " is named by two of --gaussian, --binary and --count. Keep one.");
      }
      given.put(name, family);
    }
  }
}
