package dev.edgewise.precision;

import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Runs work on each node as a task per range of nodes.
 *
 * @param taskBytes what one task may hold beside the matrix
 */
record NodeRanges(Workers workers, int tasks, long taskBytes) {
  /** Work on the nodes {@code [from, to)}, which gives nothing if it fails. */
  @FunctionalInterface
  interface Work<R> extends Serializable {
    Optional<R> on(int from, int to);
  }

  /** The results in the order of the nodes, or nothing if any task failed. */
  <R> Optional<List<R>> map(int nodes, Work<R> work) {
    int count = Math.min(tasks, nodes);
    List<R> results =
        workers
            .<Integer, List<R>>map(
                IntStream.range(0, count).boxed().toList(),
                task ->
                    work.on(first(task, count, nodes), first(task + 1, count, nodes)).stream()
                        .toList())
            .stream()
            .flatMap(List::stream)
            .toList();
    return results.size() == count ? Optional.of(results) : Optional.empty();
  }

  private static int first(int task, int count, int nodes) {
    return (int) ((long) task * nodes / count);
  }
}
