package dev.edgewise.jobs.workflows.simulation;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.simulation.Topology;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The graph that is planted. */
record GraphOptions(
    @Option(
            name = "graph",
            label = "SHAPE",
            usual = "random",
            help = "random, scale-free, grid or block.")
        Topology.Shape shape,
    @Option(usual = "100", range = "[2,)", help = "The number of nodes.") int nodes,
    @Option(
            label = "K",
            help =
                "The average number of edges at a node, in either direction; not for a grid."
                    + " Default: 4, or less on few nodes.")
        @Nullable Double degree,
    @Option(label = "B", help = "The number of communities of a block graph. Default: 4.")
        @Nullable Integer blocks) {
  private static final double MOST_EDGES = 2e7;

  Topology topology(Run run) {

    if (degree != null && shape == Topology.Shape.GRID) {
      throw new Refusal(
          "--degree does not apply to --graph grid, whose nodes have four neighbours. Leave it"
              + " out.");
    }
    Refusal.checkApplies(
        blocks == null || shape == Topology.Shape.BLOCK, "--blocks", "--graph block");
    double edgesPerNode = Objects.requireNonNullElse(degree, Math.min(4.0, nodes - 1));
    int communities = Objects.requireNonNullElse(blocks, Math.min(4, nodes));
    Refusal.checkRange(
        edgesPerNode > 0 && edgesPerNode <= nodes - 1,
        "--degree",
        "above 0 and at most " + (nodes - 1),
        edgesPerNode);
    Refusal.checkRange(
        edgesPerNode * nodes / 2 <= MOST_EDGES,
        "--nodes times --degree",
        "at most 40 million",
        Words.number(edgesPerNode * nodes));
    Refusal.checkRange(
        communities >= 1 && communities <= nodes, "--blocks", "from 1 to " + nodes, communities);
    if (shape != Topology.Shape.GRID) {
      run.journal().resolved("degree", edgesPerNode);
    }
    if (shape == Topology.Shape.BLOCK) {
      run.journal().resolved("blocks", communities);
    }
    return new Topology(shape, nodes, edgesPerNode, communities);
  }
}
