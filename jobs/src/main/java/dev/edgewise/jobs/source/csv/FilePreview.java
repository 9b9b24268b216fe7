package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.source.Reading;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The first lines of a text file, split at a delimiter.
 *
 * @param width how many cells a row of the table has
 * @param body some lines that are surely its rows
 * @param marked whether a line such as {@code !series_matrix_table_begin} is above them
 */
record FilePreview(int delimiter, List<Line> lines, int width, List<Line> body, boolean marked) {
  /** So many full rows in a row are a table, and no list of settings above one. */
  private static final int LEAST_TABLE = 10;

  private static final int MOST_DESCRIPTION = 64 << 20;
  private static final String DELIMITERS = ",\t;| ";
  private static final Pattern DECLARATION =
      Pattern.compile("(?i)\"?sep=(\\\\t|\\p{Punct}?)\"?[,;]*");
  private static final int SAMPLED_LINES = 200;
  private static final int LEAST_LINES = 6;
  private static final int SAMPLED_BYTES = 1 << 18;

  /** At the given or declared delimiter, or else at the one that makes the best table. */
  static FilePreview of(CsvText source, Reading reading) throws IOException {
    String declared = declared(source);
    int skipped =
        Math.max(declared.isEmpty() ? 0 : 1, Objects.requireNonNullElse(reading.skipRows(), 0));
    String candidates =
        source.isWorkbook()
            ? ","
            : reading.delimiter() != null
                ? reading.delimiter().toString()
                : declared.isEmpty() ? DELIMITERS : declared;
    long block = skipped == 0 ? markedBlock(source) : 0;
    FilePreview best = read(source, candidates.charAt(0), block, skipped, reading);
    for (int k = 1; k < candidates.length() && !best.isBeyondDoubt(); k++) {
      FilePreview other = read(source, candidates.charAt(k), block, skipped, reading);
      best = other.score() > best.score() ? other : best;
    }
    return best;
  }

  /** The delimiter of Excel's line {@code sep=;}, or nothing. A tab there counts as padding. */
  private static String declared(CsvText source) throws IOException {
    try (CsvScanner scanner = source.fromStart(CsvScanner.WHOLE_LINES)) {
      Matcher line =
          DECLARATION.matcher(
              scanner.next(Long.MAX_VALUE) && !scanner.isHuge(0) ? scanner.text(0) : "");
      return !line.matches() ? "" : line.group(1).length() == 1 ? line.group(1) : "\t";
    } catch (CsvScanner.Malformed quoted) {
      return "";
    }
  }

  /** The offset of the mark that ends a description in GEO's manner, or 0. */
  private static long markedBlock(CsvText source) throws IOException {
    try (CsvScanner scanner = source.fromStart(CsvScanner.WHOLE_LINES)) {
      while (scanner.next(MOST_DESCRIPTION) && "!^#".indexOf(scanner.firstByte(0)) >= 0) {
        if (scanner.width(0) < 100 && scanner.text(0).matches("!\\w+_begin\\W*")) {
          return scanner.offset();
        }
      }
      return 0;
    } catch (CsvScanner.Malformed quoted) {
      return 0;
    }
  }

  /** Whether the last line stands apart below a table, and so may begin one of another width. */
  private static boolean passesTable(List<Line> lines) {
    int last = lines.size() - 1;
    return last > LEAST_TABLE
        && lines.get(last).apart()
        && lines.get(last).count(Line.Cell::isValue) == 0
        && lines.subList(last - LEAST_TABLE, last).stream()
            .allMatch(
                row ->
                    !row.isComment()
                        && row.filled() > 2
                        && row.count(Line.Cell::isValue) > 1
                        && row.cells() == lines.get(last - 1).cells());
  }

  private static FilePreview read(
      CsvText source, int delimiter, long block, int skipped, Reading reading) throws IOException {
    List<Line> lines = new ArrayList<>();
    try (CsvScanner scanner =
        block > 0 ? source.at(block, delimiter) : source.fromStart(delimiter)) {
      scanner.skipLines(skipped);
      long start = scanner.endOffset();
      boolean apart = false;
      for (int seen = 0, plain = 0; seen < 50 * SAMPLED_LINES && plain < SAMPLED_LINES; seen++) {
        try {
          if (!scanner.next(plain < LEAST_LINES ? Long.MAX_VALUE : start + SAMPLED_BYTES)) {
            break;
          }
          if (scanner.extent() > 0) {
            lines.add(Line.of(scanner, apart || scanner.followsBlankLine(), reading));
            if (passesTable(lines)) {
              lines.remove(lines.size() - 1);
              break;
            }
            plain +=
                lines.get(lines.size() - 1).isComment() && scanner.offset() < start + SAMPLED_BYTES
                    ? 0
                    : 1;
          }
          apart = scanner.extent() == 0;
        } catch (CsvScanner.Malformed fault) {
          if (fault.isPastLimit() && plain == 0) {
            throw source.refusal(scanner, fault);
          }
          lines.add(Line.broken(scanner, fault));
          plain = fault.isPastLimit() ? SAMPLED_LINES : plain + 1;
          scanner.skipLines(fault.isPastLimit() ? 0 : 1);
        }
      }
    }
    return of(delimiter, lines, block > 0);
  }

  /**
   * The table is what most of the later lines agree on. Rows may begin like comments, if nearly all
   * do.
   */
  private static FilePreview of(int delimiter, List<Line> lines, boolean marked) {
    List<Line> plain = lines.stream().filter(line -> !line.isComment()).toList();
    List<Line> sure = plain.size() > 1 ? plain : lines;
    List<Line> later =
        sure.subList(sure.size() / 2, sure.size()).stream()
            .filter(line -> line.cells() > 1)
            .toList();
    Map<Integer, Long> counts =
        later.stream().collect(Collectors.groupingBy(Line::cells, Collectors.counting()));
    // Of equally frequent widths, one that the first line has is the table's.
    int first = sure.isEmpty() ? 1 : Math.max(1, sure.get(0).cells());
    int width =
        later.stream()
            .map(Line::cells)
            .max(
                Comparator.comparingLong(
                    cells -> 2 * counts.getOrDefault(cells, 0L) + (cells == first ? 1 : 0)))
            .orElse(first);
    return new FilePreview(
        delimiter,
        lines,
        width,
        later.stream().filter(line -> line.cells() == width).toList(),
        marked);
  }

  /** A header, and nothing but numbers under it. */
  private boolean isBeyondDoubt() {
    return isHeaded()
        && body.size() > 1
        && body.stream().allMatch(line -> line.count(Line.Cell::isText) == 0);
  }

  private boolean isHeaded() {
    List<Line> first = lines.stream().filter(line -> !line.isComment()).limit(2).toList();
    return first.size() == 2
        && first.get(0).count(Line.Cell::isValue) == 0
        && first.get(0).cells() >= Math.max(2, width - 1)
        && first.get(0).cells() <= width
        && first.get(1).cells() == width
        && !first.get(1).apart();
  }

  /**
   * A good table has even rows, a header, many numbers, and no cell that another delimiter would
   * split.
   */
  private double score() {
    if (width < 2) {
      return -2;
    }
    double even =
        lines.stream()
            .filter(line -> !line.isComment())
            .mapToInt(line -> line.cells() > 1 && Math.abs(line.cells() - width) <= 1 ? 1 : 0)
            .average()
            .orElse(1);
    double clean =
        (body.isEmpty() ? lines : body)
            .stream()
                .flatMap(line -> line.sample().stream())
                .filter(cell -> !cell.text().isEmpty())
                .mapToDouble(FilePreview::merit)
                .average()
                .orElse(0);
    return even
        + clean
        + (isHeaded() && clean >= 0 ? Math.min(1.5, 0.5 + 4 * clean) : 0)
        - (delimiter == ' ' ? 0.1 : 0);
  }

  private static double merit(Line.Cell cell) {
    if (!cell.isText()) {
      return 1;
    }
    return cell.quoted()
        ? 0
        : cell.text().chars().anyMatch(c -> "\t;|".indexOf(c) >= 0)
            ? -1
            : cell.text().indexOf(',') >= 0 ? -0.5 : 0;
  }
}
