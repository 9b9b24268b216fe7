package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A delimited text file with a header line. Its dialect is decided from a bounded sample of its
 * first rows.
 */
final class CsvFile implements TableFile {
  private static final byte[] DELIMITERS = {',', '\t', ';', '|'};
  private static final int MOST_SAMPLED_ROWS = 1000;
  private static final int LEAST_SAMPLED_ROWS = 20;
  private static final int SAMPLED_BYTES = 1 << 20;

  /** Gzip's usual gain on numbers, for the estimate of rows. */
  private static final double EXPANSION = 2.5;

  private final CsvText source;
  private final byte delimiter;
  private final List<String> fields = new ArrayList<>();
  private long headerEnd;
  private int headerCells;
  private boolean multiline;
  private double estimatedRows;

  CsvFile(CsvText source) throws IOException {
    this.source = source;
    delimiter = chooseDelimiter(source);
    try (CsvScanner scanner = source.fromStart(delimiter)) {
      try {
        readHeader(scanner);
        inspectRows(scanner);
      } catch (CsvScanner.Malformed e) {
        throw source.refusal(scanner, e);
      }
    }
  }

  @Override
  public List<String> fields() {
    return fields;
  }

  @Override
  public double estimatedRows() {
    return estimatedRows;
  }

  /**
   * A column is numeric if even a fifth of its sampled cells are, so that bad cells are an error
   * and not a lost node.
   */
  @Override
  public List<Column> columns() throws IOException {
    int[] numbers = new int[fields.size()];
    int[] truths = new int[fields.size()];
    int[] texts = new int[fields.size()];
    try (CsvScanner scanner = source.fromStart(delimiter)) {
      scanner.next(Long.MAX_VALUE);
      for (int row = 0; nextSampled(scanner, row); row++) {
        for (int cell = 0; cell < Math.min(fields.size(), scanner.cells()); cell++) {
          if (!Double.isNaN(scanner.number(cell))) {
            numbers[cell]++;
          } else if (!CsvCells.isMissing(scanner.text(cell))) {
            Column.Kind kind = CsvCells.kind(scanner.text(cell));
            (kind == Column.Kind.NUMBER ? numbers : kind == Column.Kind.BOOLEAN ? truths : texts)
                [cell]++;
          }
        }
      }
    }
    return IntStream.range(0, fields.size())
        .mapToObj(
            cell ->
                Column.scalar(
                    fields.get(cell),
                    kind(fields.get(cell), numbers[cell], truths[cell], texts[cell])))
        .toList();
  }

  @Override
  public Rows rows(Projection projection) throws IOException {
    Slice slice = source.slice();
    boolean splittable = !source.gzipped() && !multiline;
    if (slice.start() > 0) {
      return new CsvRows(
          source,
          source.from(Math.max(slice.start(), splittable ? headerEnd : 0), delimiter),
          splittable ? slice.end() : 0,
          fields,
          projection);
    }
    CsvScanner scanner = source.fromStart(delimiter);
    scanner.next(Long.MAX_VALUE);
    return new CsvRows(
        source, scanner, splittable ? slice.end() : Long.MAX_VALUE, fields, projection);
  }

  private static Column.Kind kind(String name, int numbers, int truths, int texts) {
    if (name.isEmpty() || name.matches("Unnamed: 0(\\.\\d+)*")) {
      return Column.Kind.INDEX;
    }
    if (numbers >= truths && 4 * numbers >= texts) {
      return Column.Kind.NUMBER;
    }
    return truths > texts ? Column.Kind.BOOLEAN : Column.Kind.TEXT;
  }

  /**
   * The delimiter that cuts the header into most cells, among those under which the next line has
   * as many.
   */
  private static byte chooseDelimiter(CsvText source) throws IOException {
    byte best = DELIMITERS[0];
    long bestScore = 0;
    for (byte candidate : DELIMITERS) {
      long score = 0;
      try (CsvScanner scanner = source.fromStart(candidate)) {
        int cells = scanner.next(Long.MAX_VALUE) ? scanner.cells() : 0;
        score = cells;
        boolean agrees =
            cells > 1
                && scanner.next(Long.MAX_VALUE)
                && Math.abs(scanner.cells() - cells) <= 1
                && scanner.cells() > 1;
        score += agrees ? Integer.MAX_VALUE : 0;
      } catch (CsvScanner.Malformed e) {
        // Quotes that make no sense under this delimiter speak against it, and no more.
        score = Math.max(0, score - 1);
      }
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    return best;
  }

  private void readHeader(CsvScanner scanner) throws IOException {
    if (!scanner.next(Long.MAX_VALUE)) {
      throw new Refusal(
          source.slice().display()
              + " is empty. It should hold a table with a header line and rows.");
    }
    multiline = scanner.isMultiline();
    headerCells = scanner.cells();
    int count = headerCells;
    while (count > 1 && scanner.isEmpty(count - 1)) {
      count--;
    }
    for (int cell = 0; cell < count; cell++) {
      fields.add(scanner.name(cell));
      if (cell > 0 && fields.get(cell).isEmpty()) {
        throw new CsvScanner.Malformed(
            "column " + (cell + 1) + " has no name. The first line must name every column.");
      }
    }
    if (IntStream.range(0, count)
            .allMatch(
                cell -> !Double.isNaN(scanner.number(cell)) || CsvCells.isMissing(fields.get(cell)))
        && fields.stream().anyMatch(field -> field.matches("-.*|.*\\..*"))
        && !rises(scanner, count)) {
      throw new CsvScanner.Malformed(
          "it holds numbers, not column names. Add a header line that names the columns.");
    }
  }

  /** Numbers in rising order can be names: wavelengths, depths or times. */
  private static boolean rises(CsvScanner scanner, int count) {
    return count > 5
        && IntStream.range(2, count)
            .allMatch(cell -> scanner.number(cell) > scanner.number(cell - 1));
  }

  private void inspectRows(CsvScanner scanner) throws IOException {
    headerEnd = scanner.endOffset();
    RowLabels labels = new RowLabels(fields.size());
    int rows = 0;
    int longerRows = 0;
    for (; nextSampled(scanner, rows); rows++) {
      multiline |= scanner.isMultiline();
      labels.accept(scanner);
      longerRows +=
          IntStream.range(fields.size(), scanner.cells()).anyMatch(cell -> !scanner.isEmpty(cell))
              ? 1
              : 0;
    }
    if (2 * longerRows > rows) {
      if (headerCells > fields.size() || fields.get(0).isEmpty() || !labels.areRowNames()) {
        throw new Refusal(
            source.slice().display()
                + ": the first line names "
                + Words.count(fields.size(), "column")
                + ", and most rows have more. It must name every one: add what is missing, or"
                + " remove any title or comment above the header.");
      }
      fields.add(0, "");
    }
    double bytes = source.slice().length() * (source.gzipped() ? EXPANSION : 1);
    estimatedRows =
        rows == 0
            ? 0
            : Math.max(rows, rows * (bytes - headerEnd) / (scanner.endOffset() - headerEnd));
  }

  private static boolean nextSampled(CsvScanner scanner, int row) throws IOException {
    return row < MOST_SAMPLED_ROWS
        && scanner.next(row < LEAST_SAMPLED_ROWS ? Long.MAX_VALUE : SAMPLED_BYTES);
  }
}
