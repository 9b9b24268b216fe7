package dev.edgewise.simulation;

import dev.edgewise.graph.Graph;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A family of random graphs.
 *
 * @param degree the average number of edges at a node; a grid has its own
 * @param blocks the number of communities, for {@link Shape#BLOCK}
 */
public record Topology(Shape shape, int nodes, double degree, int blocks) {
  private static final double SHARE_WITHIN_BLOCKS = 0.9;

  /** How edges are placed. */
  public enum Shape {
    /** Uniformly among all pairs. */
    RANDOM,
    /** By preferential attachment (Barabasi and Albert 1999). */
    SCALE_FREE,
    /** Between neighbours on a square lattice that is filled row by row. */
    GRID,
    /** Nine in ten within blocks of consecutive nodes, as far as they fit. */
    BLOCK
  }

  public Topology {
    if (nodes < 2) {
      throw new IllegalArgumentException("nodes must be at least 2, but is " + nodes);
    }
    if (shape != Shape.GRID && !(degree > 0 && degree <= nodes - 1)) {
      throw new IllegalArgumentException(
          "degree must be above 0 and at most " + (nodes - 1) + ", but is " + degree);
    }
    if (shape == Shape.BLOCK && (blocks < 1 || blocks > nodes)) {
      throw new IllegalArgumentException(
          "blocks must be from 1 to " + nodes + ", but is " + blocks);
    }
  }

  /** Draws an undirected graph whose weights have either sign and a size from 0.3 to 0.6. */
  public Graph draw(long seed) {
    SplittableRandom random = Seeds.at(seed, Seeds.GRAPH);
    Pairs pairs = new Pairs(nodes);
    long wanted = Math.round(nodes * degree / 2);
    switch (shape) {
      case RANDOM -> {
        while (pairs.size() < wanted) {
          pairs.add(random.nextInt(nodes), random.nextInt(nodes));
        }
      }
      case SCALE_FREE -> attach(pairs, wanted, random);
      case GRID -> lattice(pairs);
      case BLOCK -> communities(pairs, wanted, random);
    }
    Graph.Builder graph = new Graph.Builder(nodes, false);
    for (int e = 0; e < pairs.size(); e++) {
      graph.add(
          pairs.end(2 * e),
          pairs.end(2 * e + 1),
          random.nextDouble(0.3, 0.6) * (random.nextBoolean() ? 1 : -1));
    }
    return graph.build();
  }

  /**
   * Each node in turn takes its share of the edges still to be placed, to ends of earlier edges.
   */
  private void attach(Pairs pairs, long wanted, SplittableRandom random) {
    pairs.add(0, 1);
    for (int node = 2; node < nodes; node++) {
      int earlier = pairs.size();
      long share = Math.min(node, Math.round((double) (wanted - earlier) / (nodes - node)));
      for (int tries = 0; pairs.size() < earlier + share; tries++) {
        pairs.add(
            node,
            tries < 100 * share ? pairs.end(random.nextInt(2 * earlier)) : random.nextInt(node));
      }
    }
  }

  private void lattice(Pairs pairs) {
    int width = (int) Math.ceil(Math.sqrt(nodes));
    for (int node = 0; node < nodes; node++) {
      if (node % width > 0) {
        pairs.add(node - 1, node);
      }
      if (node >= width) {
        pairs.add(node - width, node);
      }
    }
  }

  private void communities(Pairs pairs, long wanted, SplittableRandom random) {
    long room =
        IntStream.range(0, blocks)
            .mapToLong(b -> firstOf(b + 1) - firstOf(b))
            .map(size -> size * (size - 1) / 2)
            .sum();
    long roomBetween = (long) nodes * (nodes - 1) / 2 - room;
    long within =
        Math.max(wanted - roomBetween, Math.min(room, Math.round(SHARE_WITHIN_BLOCKS * wanted)));
    while (pairs.size() < within) {
      int node = random.nextInt(nodes);
      pairs.add(node, random.nextInt(firstOf(blockOf(node)), firstOf(blockOf(node) + 1)));
    }
    while (pairs.size() < wanted) {
      int first = random.nextInt(nodes);
      int second = random.nextInt(nodes);
      if (blockOf(first) != blockOf(second)) {
        pairs.add(first, second);
      }
    }
  }

  private int blockOf(int node) {
    return (int) ((long) node * blocks / nodes);
  }

  private int firstOf(int block) {
    return (int) (((long) block * nodes + blocks - 1) / blocks);
  }

  /** Distinct unordered pairs, in the order in which they came. */
  private static final class Pairs {
    private final long nodes;
    private final Set<Long> seen = new HashSet<>();
    private int[] ends = new int[64];

    Pairs(int nodes) {
      this.nodes = nodes;
    }

    int size() {
      return seen.size();
    }

    int end(int position) {
      return ends[position];
    }

    void add(int first, int second) {
      int at = 2 * size();
      if (first != second && seen.add(Math.min(first, second) * nodes + Math.max(first, second))) {
        ends = at < ends.length ? ends : Arrays.copyOf(ends, 2 * at);
        ends[at] = first;
        ends[at + 1] = second;
      }
    }
  }
}
