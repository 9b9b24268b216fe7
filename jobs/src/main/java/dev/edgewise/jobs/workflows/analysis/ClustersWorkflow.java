package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.spectral.Clusters;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Spectral clusters of a graph. */
@Command(
    name = "clusters",
    help = "Groups of nodes that are tightly linked, by spectral clustering.",
    examples = "--graph result --output clusters --clusters 10")
public record ClustersWorkflow(
    @Group GraphOptions graph,
    @Option(
            name = "clusters",
            label = "K",
            range = "[2,500]",
            help = "How many. Default: from 2 to 12, at the widest gap between eigenvalues.")
        @Nullable Integer wanted,
    @Group EigenOptions eigen)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {

    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    int n = known.nodes().size();
    Refusal.checkRange(
        wanted == null || wanted <= n, "--clusters", "from 2 to " + n, String.valueOf(wanted));
    Shift.Kind kind = graph.kind(run, Shift.Kind.NORMALIZED);
    if (kind == Shift.Kind.LAPLACIAN) {
      GraphOptions.warnOfRange(run, Shift.of(kind, known.weights(), known.directed()));
    }
    Clusters found =
        run.context()
            .onDriver(
                "solve",
                () ->
                    Clusters.of(
                        kind,
                        known.weights(),
                        Objects.requireNonNullElse(wanted, 0),
                        eigen.solver().stopping(),
                        eigen.seed()));
    if (found.count() == 0) {
      throw new Refusal("the graph has no edges, so there is nothing to cluster.");
    }
    eigen.solver().judge(found.certificate(), run.journal());
    run.journal().resolved("clusters", found.count());
    int[] sizes = new int[found.count() + 1];
    Arrays.stream(found.labels()).forEach(label -> sizes[label]++);
    warn(run, found, sizes[0]);
    double[] leakage = found.leakage(known.weights());
    graph.write(
        run,
        destination,
        known,
        folder -> {
          folder.write(
              Table.of("vertices", n)
                  .text("id", known.nodes()::get)
                  .integer("cluster", node -> found.labels()[node]));
          folder.write(
              Table.of("clusters", found.count())
                  .integer("cluster", k -> k + 1)
                  .integer("size", k -> sizes[k + 1])
                  .number("leakage", k -> leakage[k]));
          return new TreeMap<>(
              Map.of(
                  "clusters",
                  found.count(),
                  "converged",
                  found.certificate().converged(),
                  "optimality_residual",
                  found.certificate().residual()));
        });
    run.say(
        Words.count(found.count(), "cluster")
            + (wanted == null ? " by the widest gap" : "")
            + ", of sizes "
            + Words.list(Arrays.stream(sizes).skip(1).mapToObj(Integer::toString).toList()));
    graph.finish(run);
  }

  private static void warn(Run run, Clusters found, int leftOut) {
    if (leftOut > 0) {
      run.journal()
          .warn(
              "left out "
                  + Words.count(leftOut, "node")
                  + " without edges or in tiny components. They have cluster 0.");
    }
    if (found.components() > found.count()) {
      run.journal()
          .warn(
              "the graph has "
                  + found.components()
                  + " separate components, which is more than the clusters, so their grouping is"
                  + " arbitrary. Raise --clusters.");
    }
  }
}
