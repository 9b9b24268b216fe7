package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Lagged;
import dev.edgewise.moments.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Moments with the names of their nodes, which are their first variables.
 *
 * @param droppedRows how many rows were left out for a missing value
 */
public record NodeMoments(List<String> nodes, Moments moments, long droppedRows) {
  /** The names of the nodes that have a property. */
  public List<String> nodesWhere(IntPredicate property) {
    return IntStream.range(0, nodes.size()).filter(property).mapToObj(nodes::get).toList();
  }

  /**
   * Refuses moments from which no graph can be learned. Variables past the nodes are taken as their
   * lags.
   */
  public void checkUsable(int leastSamples) {
    if (moments.count() < leastSamples) {
      checkCount(moments.count());
    }
    checkExtremes(
        nodesWhere(
            node ->
                IntStream.iterate(node, k -> k < moments.size(), k -> k + nodes.size())
                    .anyMatch(moments::isOutOfRange)));
  }

  static void checkCount(long rows) {
    if (rows < 2) {
      throw new Refusal(
          "the input has "
              + Words.count(rows, "usable row")
              + ", and a covariance needs at least 2. Give it a row per sample.");
    }
  }

  static void checkExtremes(List<String> extreme) {
    if (!extreme.isEmpty()) {
      throw new Refusal(
          "the values of "
              + Words.names(extreme)
              + " are too large or too small to square in double precision. Rescale them to within"
              + " 1e-140 to 1e140.");
    }
  }

  /** How many nodes are not constant. */
  public int varying() {
    return nodes.size() - nodesWhere(moments::isConstant).size();
  }

  /** The moments of some of the nodes, with their lags, in a given order. */
  public NodeMoments select(int[] kept) {
    int size = nodes.size();
    return Arrays.equals(kept, IntStream.range(0, size).toArray())
        ? this
        : new NodeMoments(
            Arrays.stream(kept).mapToObj(nodes::get).toList(),
            moments.select(
                IntStream.range(0, moments.size() / size)
                    .flatMap(lag -> Arrays.stream(kept).map(node -> lag * size + node))
                    .toArray()),
            droppedRows);
  }

  public void warnOfConstants(Journal journal) {
    warnOfConstants(journal, nodesWhere(moments::isConstant));
  }

  static void warnOfConstants(Journal journal, List<String> variables) {
    Set<String> all = Set.copyOf(variables);
    List<String> constant =
        variables.stream().filter(name -> !Lagged.isLagAmong(name, all)).toList();
    if (!constant.isEmpty()) {
      journal.warn(
          Words.count(constant.size(), "node")
              + (constant.size() == 1 ? " is" : " are")
              + " constant, and can have no edges: "
              + Words.names(constant)
              + ".");
    }
  }
}
