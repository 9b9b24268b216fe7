package dev.edgewise.jobs.statistics.series;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.diagnosis.SymptomsAccumulator;
import dev.edgewise.jobs.signals.Gaps;
import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.SegmentEnds;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sums over some consecutive rows, with what is needed to join them to their neighbours.
 * Joining is associative, however short a stretch is.
 *
 * @param head its first rows, whose windows reach outside it and are not summed yet
 * @param tail its last rows, as many as a window reaches back
 * @param borders the windows that joins have completed, still to be summed
 * @param depths for each d, how many complete rows outside the head have d usable rows before them;
 *     the last counts all with enough
 */
record SeriesPartSums(
    List<Moments> blocks,
    List<Step> head,
    List<Step> tail,
    List<List<Step>> borders,
    long[] depths,
    Gaps gaps,
    Order order,
    Symptoms symptoms,
    SegmentEnds ends)
    implements Serializable {

  /**
   * Sums rows, and gives up at the first that is out of order.
   *
   * @param first the position of the first row among all {@code total}, which are divided equally
   *     into blocks
   */
  static SeriesPartSums of(
      SeriesSpec spec, RowKeys.Cursor rows, boolean sorted, long first, long total)
      throws IOException {
    Gaps gaps = new Gaps(spec.nodes().size());
    Order order = new Order(sorted);
    SymptomsAccumulator symptoms = spec.examination().begin();
    SegmentEnds ends = new SegmentEnds(spec.continued() ? spec.reach() : 0);
    List<Step> head = new ArrayList<>();
    Deque<Step> tail = new ArrayDeque<>();
    long[] depths = new long[spec.reach() + 1];
    try (Windows windows = new Windows(spec)) {
      long position = first;
      for (Observation row = rows.next(); row != null && order.holds(); row = rows.next()) {
        order.accept(row);
        ends.accept(row);
        Step step =
            new Step(row, gaps.admits(row.values()), (int) (position++ * spec.blocks() / total));
        examine(step, spec.transform().reach() == 0 ? null : tail, symptoms);
        int depth = windows.accept(step);
        if (head.size() < spec.reach()) {
          head.add(step);
        } else {
          tail.remove();
          depths[depth] += step.complete() ? 1 : 0;
        }
        tail.add(step);
      }
      return new SeriesPartSums(
          windows.finish(),
          head,
          List.copyOf(tail),
          List.of(),
          depths,
          gaps,
          order,
          symptoms.finish(),
          ends);
    }
  }

  /** Notes a complete row, or if the rows before it are given, its difference from the last. */
  private static void examine(
      Step step, @Nullable Deque<Step> before, SymptomsAccumulator symptoms) {
    Observation row = step.row();
    if (before == null ? step.complete() : !before.isEmpty() && step.follows(before.getLast())) {
      symptoms.accept(
          before == null
              ? row.values()
              : Vectors.sum(row.values(), -1, before.getLast().row().values()),
          row.segment().isEmpty() ? 0 : Symptoms.hash(row.segment()));
    }
  }

  /** This stretch followed by the next. */
  SeriesPartSums then(SeriesPartSums next) {
    int reach = depths.length - 1;
    List<Step> seam = joined(tail, next.head);
    List<List<Step>> windows = new ArrayList<>(joined(borders, next.borders));
    long[] counts =
        IntStream.rangeClosed(0, reach)
            .mapToLong(depth -> depths[depth] + next.depths[depth])
            .toArray();
    for (int at = reach; at < seam.size(); at++) {
      int depth = depth(seam, at, reach);
      counts[depth] += seam.get(at).complete() ? 1 : 0;
      if (depth == reach) {
        windows.add(List.copyOf(seam.subList(at - reach, at + 1)));
      }
    }
    List<Step> last = joined(tail, next.tail);
    return new SeriesPartSums(
        merged(blocks, next.blocks),
        joined(head, next.head).stream().limit(reach).toList(),
        List.copyOf(last.subList(Math.max(0, last.size() - reach), last.size())),
        windows,
        counts,
        gaps.plus(next.gaps),
        order.then(next.order),
        symptoms.then(next.symptoms),
        ends.then(next.ends));
  }

  /** The moments of each block, once this is the whole series. */
  List<Moments> finish(SeriesSpec spec) {
    return merged(blocks, acrossBorders(spec));
  }

  /** The same with only the diagonal of its moments, and each node's product with its first lag. */
  SeriesPartSums band(int nodes) {
    return new SeriesPartSums(
        blocks.stream().map(block -> block.band(nodes)).toList(),
        head,
        tail,
        borders,
        depths,
        gaps,
        order,
        symptoms,
        ends);
  }

  /** For each block, the moments of the windows that no task had whole. */
  List<Moments> acrossBorders(SeriesSpec spec) {
    try (Windows windows = new Windows(spec)) {
      for (List<Step> window :
          borders.stream()
              .sorted(Comparator.comparingInt(steps -> steps.get(steps.size() - 1).block()))
              .toList()) {
        window.forEach(windows::accept);
        windows.cut();
      }
      return windows.finish();
    }
  }

  /** How many rows of the whole series have at least so many usable rows before them. */
  long rowsWithHistory(int rows) {
    return Arrays.stream(depths, rows, depths.length).sum()
        + IntStream.range(0, head.size())
            .filter(at -> head.get(at).complete() && depth(head, at, at) >= rows)
            .count();
  }

  private static int depth(List<Step> steps, int at, int most) {
    int depth = 0;
    while (depth < most && steps.get(at - depth).follows(steps.get(at - depth - 1))) {
      depth++;
    }
    return depth;
  }

  private static List<Moments> merged(List<Moments> first, List<Moments> second) {
    return IntStream.range(0, first.size())
        .mapToObj(block -> first.get(block).merge(second.get(block)))
        .toList();
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
