package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Reading;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Where a table begins among a file's first lines.
 *
 * @param first its header, or its first row if it has none
 * @param headerRows 0 if it has none
 * @param skipped how many titles and comments are above it
 * @param doubtful whether numbers in that line could be either names or a row
 * @param block the header's lines, if their number was not given
 * @param numeric the positions at which the rows have numbers
 */
record TableStart(
    Line first, int headerRows, int skipped, boolean doubtful, HeaderBlock block, int[] numeric) {
  /** With {@code headed}, the table's first file has shown that it has a header. */
  static TableStart of(CsvText source, FilePreview preview, Reading reading, boolean headed)
      throws IOException {
    if (preview.lines().isEmpty()) {
      throw new Refusal(
          source.name()
              + (reading.skipRows() == null || reading.skipRows() == 0
                  ? " is empty. It should hold a table with a header line and rows."
                  : " has nothing below the lines of --skip-rows."));
    }
    return new Search(source, preview, reading).find(headed);
  }

  /** Where the last line that is known to be the header's starts, or else the first row. */
  long lastOffset() {
    return block.lines().isEmpty()
        ? first.offset()
        : block.lines().get(block.lines().size() - 1).offset();
  }

  /** Tells titles, names and rows apart, by how the lines compare with the later ones. */
  private static final class Search {
    private final CsvText source;
    private final FilePreview preview;
    private final Reading reading;
    private final List<Line> lines;
    private final int[] numeric;
    private final int used;

    Search(CsvText source, FilePreview preview, Reading reading) {
      this.source = source;
      this.preview = preview;
      this.reading = reading;
      lines = preview.lines();
      used = preview.body().stream().mapToInt(Line::filled).max().orElse(0);
      numeric =
          IntStream.range(0, preview.body().isEmpty() ? 0 : preview.body().get(0).sample().size())
              .filter(
                  at ->
                      inBody(at, Line.Cell::isValue) >= Math.max(1, inBody(at, Line.Cell::isText)))
              .toArray();
    }

    TableStart find(boolean headed) throws IOException {
      Integer given = reading.headerRows();
      int named =
          reading.skipRows() != null || Integer.valueOf(0).equals(given) ? -1 : namesAboveRows();
      int at = named >= 0 ? named : belowTitles();
      Line line = lines.get(at);
      checkWhole(line);
      FirstLine verdict =
          named >= 0 ? FirstLine.NAMES : FirstLine.of(line, preview.body(), numeric);
      if (!Integer.valueOf(0).equals(given)
          && at > 0
          && isCommentedHeader(lines.get(at - 1), verdict)) {
        return plain(at - 1, Objects.requireNonNullElse(given, 1), false);
      }
      if (given != null) {
        // One flag serves all of a command's tables, of which only some may lack a header.
        boolean edges = EdgeList.isHeader(line.cell(0).text(), line.cell(1).text());
        return plain(at, given == 0 && edges ? 1 : given, false);
      }
      if (!headed && (!verdict.isNames() || verdict.isDoubtful())) {
        checkNoHeaderAbove(at);
        return plain(at, verdict.isNames() ? 1 : 0, verdict.isDoubtful());
      }
      if (at == 2 && lines.get(0).cell(0).text().equals("#1.3") && lines.get(1).filled() == 4) {
        // GCT says how many lines describe its samples.
        return plain(at, 1 + (int) lines.get(1).cell(3).value(), false);
      }
      HeaderBlock block = HeaderBlock.from(preview, at, numeric);
      Line top = block.lines().get(0);
      return new TableStart(top, block.lines().size(), lines.indexOf(top), false, block, numeric);
    }

    private int belowTitles() {
      return reading.skipRows() != null
          ? 0
          : IntStream.range(0, lines.size())
              .filter(k -> !isTitle(lines.get(k)))
              .findFirst()
              .orElse(0);
    }

    private TableStart plain(int at, int headerRows, boolean doubtful) {
      return new TableStart(lines.get(at), headerRows, at, doubtful, HeaderBlock.NONE, numeric);
    }

    /** The last line above the rows that has words where they have numbers, or -1. */
    private int namesAboveRows() throws IOException {
      int rows =
          IntStream.range(0, lines.size()).filter(k -> isRow(lines.get(k))).findFirst().orElse(0);
      int last = IntStream.range(0, rows).filter(k -> isNames(lines.get(k))).max().orElse(-1);
      int found = last;
      for (int k = last - 1;
          k >= 0
              && (!lines.get(k + 1).apart()
                  || last - k < Objects.requireNonNullElse(reading.headerRows(), 1));
          k--) {
        found =
            isNames(lines.get(k)) && lines.get(k).extent() >= lines.get(last).extent() ? k : found;
      }
      if (found < last
          && reading.headerRows() == null
          && !HeaderBlock.from(preview, found, numeric).lines().contains(lines.get(last))) {
        throw new Refusal(
            source.where(lines.get(last).offset())
                + ": the line has words where the rows have numbers, such as "
                + Words.quote(
                    lines.get(last).sample().stream()
                        .filter(Line.Cell::isText)
                        .reduce((a, b) -> b)
                        .orElseThrow()
                        .text())
                + ", and so has one above it. If it is a row, correct that cell. If it has the"
                + " names, add --skip-rows with the number of lines above it. If it has units or"
                + " notes, add --header-rows "
                + (last - found + 1)
                + ".");
      }
      return found;
    }

    private boolean isRow(Line line) {
      return !line.isComment()
          && line.cells() >= preview.width()
          && !isTitle(line)
          && among(line, Line.Cell::isValue) > among(line, Line.Cell::isText);
    }

    private boolean isNames(Line line) {
      return !isTitle(line)
          && among(line, Line.Cell::isText) >= Math.max(1, among(line, Line.Cell::isValue));
    }

    /** A comment, or too few cells to name the columns. A row index needs no name. */
    private boolean isTitle(Line line) {
      if (line.fault() != null
          || (line.isComment() && !preview.body().contains(line) && !isMarkedRow(line))) {
        return true;
      }
      if (isProse(line)) {
        return true;
      }
      boolean afterIndex = (preview.width() == 2 && line.extent() == 2) || isAboveIndexNames(line);
      return preview.width() > 1
          && !afterIndex
          && line.filled() < Math.max(2, used - 1)
          && (line.count(Line.Cell::isText) > 0 || line.cells() < preview.width());
    }

    /**
     * pandas leaves a cell blank for each further column of its index, which a later line names.
     */
    private boolean isAboveIndexNames(Line line) {
      int labels = line.extent() - line.filled() + (line.cell(0).text().isEmpty() ? 0 : 1);
      return labels > 1
          && line.extent() == preview.width()
          && line.extent() - labels > 1
          && line.cell(labels - 1).text().isEmpty()
          && line.count(Line.Cell::isValue) == 0
          && lines.stream()
              .skip(lines.indexOf(line) + 1L)
              .limit(3)
              .anyMatch(below -> below.extent() == labels && below.filled() == labels);
    }

    /** A row whose first name only starts like a comment, as a hashtag does. */
    private boolean isMarkedRow(Line line) {
      return line.cell(0).text().matches("(?s)(#|%|//|!)[^\\s#%/!].*")
          && line.cells() == preview.width()
          && (numeric.length == 0
              ? Integer.valueOf(0).equals(reading.headerRows())
              : among(line, Line.Cell::isValue) == numeric.length);
    }

    /** Words that stand apart from a table, and only by chance split into about as many cells. */
    private boolean isProse(Line line) {
      int next = lines.indexOf(line) + 1;
      return next < lines.size()
          && lines.get(next).apart()
          && line.count(Line.Cell::isText) > 0
          && !preview.body().contains(line)
          && lines.stream().skip(next + 1L).limit(3).anyMatch(below -> !below.apart())
          && (line.cells() < preview.width()
              || (preview.delimiter() == ' '
                  && (line.cells() > preview.width()
                      || line.count(cell -> !cell.quoted() && cell.text().matches(".*\\p{L}[,:]"))
                          > 0)));
    }

    /** NumPy writes its header as a comment, and a first name may start like one. */
    private boolean isCommentedHeader(Line above, FirstLine below) {
      int names =
          above.filled()
              - (preview.delimiter() == ' ' && above.cell(0).text().length() == 1 ? 1 : 0);
      boolean prose =
          above.sample().stream().skip(1).anyMatch(cell -> cell.text().contains(" "))
              || above.cell(0).text().matches("(?s).+ .+ .*|.*:");
      return above.isComment()
          && names >= Math.max(2, used)
          && names <= preview.width()
          && (numeric.length == 0
              ? !prose
              : below != FirstLine.NAMES
                  && above.count(cell -> cell.text().matches("(?s).*:( .*)?")) == 0);
    }

    /**
     * A line that is too short for a header may still be meant as one, and a line of numbers as a
     * row.
     */
    private void checkNoHeaderAbove(int at) throws IOException {
      for (int k = at - 1; k >= 0; k--) {
        Line above = lines.get(k);
        if (!above.isComment()
            && ((k == at - 1 && !lines.get(at).apart()) || above.count(Line.Cell::isText) == 0)) {
          checkWhole(above);
          throw new Refusal(
              source.where(above.offset())
                  + ": the line has "
                  + Words.count(above.filled(), "filled cell")
                  + ", and the rows below have "
                  + preview.width()
                  + ". A header must name every one. If the line is a title, add --skip-rows with"
                  + " its number; see also --delimiter.");
        }
      }
    }

    private void checkWhole(Line line) throws IOException {
      CsvScanner.Malformed fault = line.fault();
      if (fault != null) {
        throw new Refusal(source.where(line.offset()) + ": " + fault.getMessage(), fault);
      }
    }

    private long inBody(int at, Predicate<Line.Cell> wanted) {
      return preview.body().stream().filter(line -> wanted.test(line.cell(at))).count();
    }

    /** Among the numeric columns. R's header has no cell for the first column. */
    private long among(Line line, Predicate<Line.Cell> wanted) {
      int shift = line.cells() == preview.width() - 1 ? 1 : 0;
      return Arrays.stream(numeric).filter(at -> wanted.test(line.cell(at - shift))).count();
    }
  }
}
