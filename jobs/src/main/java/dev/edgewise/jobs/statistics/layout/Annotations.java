package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * In a table with a row per node, finds the numeric columns that describe the nodes, such as a
 * gene's position or length. They stand before the samples or after them.
 *
 * @param found those that are no samples
 * @param doubtful those that may be either
 */
record Annotations(List<Column> found, List<Column> doubtful) {
  static final Annotations NONE = new Annotations(List.of(), List.of());

  /** Words that no sample is named by, and words that may be a condition or a place too. */
  private static final Pattern SURE =
      word(
          "length|width|position|tss|chr|chrom|chromosome|seqnames?|strand|gc|entrez\\w*|exons?|exonic|transcripts?|taxid|m/?z|latitude|longitude|elevation|altitude|basemean|log2?f\\w*|[pq]["
              + " ._-]?(val|value|adj)|fdr|[km]?bp|(gene|row|probe|feature)[ ._-]?(id|start|end)");

  private static final Pattern LIKELY =
      word("start|end|stop|len|size|pos|id|rt|retention|mass|lat|lon|long|tx\\w+|cds\\w*");

  /** Only so many columns at either end are looked at. */
  private static final int EDGE = 16;

  private enum Verdict {
    SAMPLE,
    DOUBTFUL,
    ANNOTATION
  }

  static Annotations among(SourceTable table, List<Column> numeric) throws IOException {
    List<Column> scalars = numeric.stream().filter(column -> !column.isElement()).toList();
    if (!table.hasHeader() || scalars.size() < numeric.size()) {
      return new Annotations(table.hasHeader() ? scalars : List.of(), List.of());
    }
    List<Column> plain =
        scalars.stream().filter(column -> !has(SURE, column) && !has(LIKELY, column)).toList();
    int size = plain.size();
    if (size < 2) {
      return NONE;
    }
    List<Column> middle = plain.subList(Math.max(0, size / 2 - 2), Math.min(size, size / 2 + 3));
    List<Column> left = scalars.subList(0, Math.min(EDGE, scalars.size()));
    List<Column> right =
        new ArrayList<>(scalars.subList(Math.max(0, scalars.size() - EDGE), scalars.size()));
    Collections.reverse(right);
    List<Column> read = Stream.of(middle, left, right).flatMap(List::stream).distinct().toList();
    Samples samples = new Samples(read, middle.size(), FirstRows.of(table, read, 200));
    Set<Column> found = new LinkedHashSet<>();
    Set<Column> doubtful = new LinkedHashSet<>();
    for (List<Column> end : List.of(left, right)) {
      end.stream()
          .takeWhile(column -> samples.verdict(column) != Verdict.SAMPLE)
          .forEach(
              column ->
                  (samples.verdict(column) == Verdict.ANNOTATION ? found : doubtful).add(column));
    }
    return new Annotations(List.copyOf(found), List.copyOf(doubtful));
  }

  void report(Journal journal) {
    if (!found.isEmpty()) {
      journal.notice(
          "set aside, since they describe the nodes: "
              + names(found)
              + ". If they are samples, add --all-samples.");
    }
    if (!doubtful.isEmpty()) {
      journal.warn(
          "these are used as samples, though they are unlike the others: "
              + names(doubtful)
              + ". If they describe the nodes, leave them out with --exclude; if not, add"
              + " --all-samples.");
    }
  }

  private static String names(List<Column> columns) {
    return Words.names(columns.stream().map(Column::name).toList());
  }

  private static Pattern word(String choices) {
    return Pattern.compile("(?i)(?<![a-z0-9])(" + choices + ")(?![a-z0-9])");
  }

  private static boolean has(Pattern words, Column column) {
    return words.matcher(column.name()).find();
  }

  /**
   * Some columns, of which so many first ones are from the middle of the table and so are samples.
   */
  private record Samples(List<Column> columns, int middle, FirstRows first) {
    Verdict verdict(Column column) {
      if (has(SURE, column)) {
        return Verdict.ANNOTATION;
      }
      int at = columns.indexOf(column);
      boolean odd = areNumbered() && !column.name().matches("(?s).*\\d.*");
      boolean varies = Set.copyOf(first.texts(at)).size() > 1;
      boolean whole =
          varies
              && first.areWhole(at)
              && 2 * IntStream.range(0, middle).filter(first::areWhole).count() < middle;
      double ratio =
          size(at) / median(IntStream.range(0, middle).mapToDouble(this::size).toArray());
      if (has(LIKELY, column) && (odd || whole || ratio > 20)) {
        return Verdict.ANNOTATION;
      }
      boolean unlike = first.rows().size() > 2 && (whole || (varies && ratio > 100));
      if (odd && varies) {
        return unlike ? Verdict.ANNOTATION : Verdict.DOUBTFUL;
      }
      return unlike && !areNumbered() ? Verdict.DOUBTFUL : Verdict.SAMPLE;
    }

    /** Whether the samples' names have numbers, as those of a series or of an archive do. */
    private boolean areNumbered() {
      return middle > 2
          && 3
                  * columns.stream()
                      .limit(middle)
                      .filter(column -> column.name().matches("(?s).*\\d.*"))
                      .count()
              > 2L * middle;
    }

    private double size(int column) {
      return median(
          Arrays.stream(first.numbers(column)).map(Math::abs).filter(size -> size > 0).toArray());
    }

    private static double median(double[] values) {
      return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElse(Double.NaN);
    }
  }
}
