package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The first and the last few rows of each segment, by which the rows of one run are joined to those
 * of the next.
 */
public final class SegmentEnds implements Serializable {
  private static final long serialVersionUID = 1;

  /** Past this, the ends would be the data itself on the driver. */
  private static final long MOST_VALUES = 1 << 22;

  private final int reach;
  private final LinkedHashMap<String, Piece> segments = new LinkedHashMap<>();
  private boolean lost;

  private record Piece(ArrayList<Observation> head, ArrayList<Observation> tail)
      implements Serializable {}

  /** Keeps so many rows at each end; none at all for 0. */
  public SegmentEnds(int reach) {
    this.reach = reach;
  }

  /** Of the rows of a part. */
  public static SegmentEnds of(RowKeys.Cursor rows, int reach) throws IOException {
    SegmentEnds ends = new SegmentEnds(reach);
    try (rows) {
      for (Observation row = rows.next(); row != null; row = rows.next()) {
        ends.accept(row);
      }
    }
    return ends;
  }

  public void accept(Observation row) {
    if (reach > 0) {
      append(List.of(row), List.of(row));
    }
  }

  /** These rows followed by others. */
  public SegmentEnds then(SegmentEnds next) {
    SegmentEnds both = new SegmentEnds(reach);
    both.lost = lost || next.lost;
    Stream.concat(segments.values().stream(), next.segments.values().stream())
        .forEach(piece -> both.append(piece.head, piece.tail));
    return both;
  }

  /** Whether there were too many segments to keep any. */
  public boolean isLost() {
    return lost;
  }

  /** The last rows of every segment. */
  public List<Observation> tails() {
    return segments.values().stream().flatMap(piece -> piece.tail.stream()).toList();
  }

  /** The same with the values in another order. */
  public SegmentEnds select(int[] columns) {
    UnaryOperator<List<Observation>> selected =
        rows ->
            rows.stream()
                .map(
                    row ->
                        new Observation(
                            row.segment(), row.time(), Vectors.gather(row.values(), columns)))
                .toList();
    SegmentEnds ends = new SegmentEnds(reach);
    ends.lost = lost;
    segments
        .values()
        .forEach(piece -> ends.append(selected.apply(piece.head), selected.apply(piece.tail)));
    return ends;
  }

  /**
   * For each segment that later rows go on with, the rows around the border. Rows that are not
   * later are refused.
   */
  public List<List<Observation>> seams(SegmentEnds later) {
    List<List<Observation>> seams = new ArrayList<>();
    later.segments.forEach(
        (segment, next) -> {
          Piece piece = segments.get(segment);
          if (piece != null) {
            checkLater(piece.tail.get(piece.tail.size() - 1), next.head.get(0));
            seams.add(Stream.concat(piece.tail.stream(), next.head.stream()).toList());
          }
        });
    return seams;
  }

  private static void checkLater(Observation last, Observation first) {
    Time end = last.time();
    Time start = first.time();
    if (end != null && start != null && end.isDate() != start.isDate()) {
      throw Time.mixed();
    }
    if (end != null && start != null && start.value() <= end.value()) {
      throw new Refusal(
          "the new rows begin at "
              + start.text()
              + (last.segment().isEmpty() ? "" : " in the segment " + Words.quote(last.segment()))
              + ", but the moments already reach to "
              + end.text()
              + ". Give only later rows, or run 'moments' on all of them without --update.");
    }
  }

  private void append(List<Observation> head, List<Observation> tail) {
    if (lost) {
      return;
    }
    Piece piece =
        segments.computeIfAbsent(
            head.get(0).segment(), segment -> new Piece(new ArrayList<>(), new ArrayList<>()));
    piece.head.addAll(head.subList(0, Math.min(head.size(), reach - piece.head.size())));
    piece.tail.addAll(tail);
    piece.tail.subList(0, Math.max(0, piece.tail.size() - reach)).clear();
    if (segments.size() > 1
        && (long) segments.size() * reach * (head.get(0).values().length + 16) > MOST_VALUES) {
      lost = true;
      segments.clear();
    }
  }
}
