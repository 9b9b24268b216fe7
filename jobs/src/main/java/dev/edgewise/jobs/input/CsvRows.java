package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The records of a CSV file that start before an offset. */
final class CsvRows implements Rows {
  private final CsvText source;
  private final CsvScanner scanner;
  private final long end;
  private final int width;
  private final Projection projection;
  private final int[] numberCells;
  private final int[] textCells;
  private final double[] numbers;
  private final String[] texts;
  private final boolean firstCellIsRead;

  /** Where the last record with any cell starts if it is labelled as a summary, and else -1. */
  private long summaryOffset = -1;

  CsvRows(
      CsvText source, CsvScanner scanner, long end, List<String> fields, Projection projection) {
    this.source = source;
    this.scanner = scanner;
    this.end = end;
    this.projection = projection;
    width = fields.size();
    Map<String, Integer> cells =
        IntStream.range(0, width).boxed().collect(Collectors.toMap(fields::get, cell -> cell));
    ToIntFunction<Column> cellOf =
        column -> {
          if (column.isElement()) {
            throw new Refusal(
                source.slice().display()
                    + " is text, and cannot hold the array column "
                    + Words.quote(column.field())
                    + " of the other files. Pick the files with a glob.");
          }
          return Objects.requireNonNull(cells.get(column.field()));
        };
    numberCells = projection.numbers().stream().mapToInt(cellOf).toArray();
    textCells = projection.texts().stream().mapToInt(cellOf).toArray();
    firstCellIsRead = Arrays.stream(textCells).anyMatch(cell -> cell == 0);
    numbers = new double[numberCells.length];
    texts = new String[textCells.length];
  }

  @Override
  public boolean next() throws IOException {
    try {
      if (!scanner.next(end)) {
        if (summaryOffset >= 0 && scanner.isAtEnd()) {
          throw new Refusal(
              source.where(summaryOffset)
                  + ": the last row is labelled as a total or an average, and would be read as a"
                  + " sample. Remove it, or change its label if it is one.");
        }
        return false;
      }
      if (!firstCellIsRead && scanner.isLabelledAsSummary()) {
        summaryOffset = scanner.offset();
      } else if (summaryOffset >= 0
          && !IntStream.range(0, scanner.cells()).allMatch(scanner::isEmpty)) {
        summaryOffset = -1;
      }
      checkShape();
      for (int k = 0; k < numbers.length; k++) {
        double value = scanner.number(numberCells[k]);
        numbers[k] = Double.isFinite(value) ? value : unusual(k);
      }
      for (int k = 0; k < texts.length; k++) {
        texts[k] = scanner.name(textCells[k]);
      }
      return true;
    } catch (CsvScanner.Malformed e) {
      throw source.refusal(scanner, e);
    }
  }

  @Override
  public double[] numbers() {
    return numbers;
  }

  @Override
  public String text(int position) {
    return texts[position];
  }

  @Override
  public String where() throws IOException {
    return source.where(scanner.offset());
  }

  @Override
  public void close() throws IOException {
    scanner.close();
  }

  private void checkShape() throws CsvScanner.Malformed {
    int cells = scanner.cells();
    while (cells > width && scanner.isEmpty(cells - 1)) {
      cells--;
    }
    if (cells != width) {
      throw new CsvScanner.Malformed(
          "the row has "
              + Words.count(cells, "cell")
              + ", but the header has "
              + width
              + ". Every row needs one cell per column, and the header must be the first line.");
    }
    // The next task began after a line break, which may be the one inside this record.
    if (scanner.isMultiline() && scanner.endOffset() >= end && end < source.slice().length()) {
      throw new CsvScanner.Malformed(
          "a quoted cell holds a line break where the file is cut for parallel reading. Remove the"
              + " break, or gzip the file so that it is read whole.");
    }
  }

  /** The value of a cell that is not a plain finite number. */
  private double unusual(int position) throws IOException {
    if (scanner.isEmpty(numberCells[position])) {
      return Double.NaN;
    }
    String text = scanner.text(numberCells[position]);
    Column column = projection.numbers().get(position);
    double value =
        column.kind() == Column.Kind.BOOLEAN ? CsvCells.truth(text) : CsvCells.decimal(text);
    if (Double.isFinite(value) || CsvCells.isMissing(text)) {
      return value;
    }
    String expected =
        column.kind() == Column.Kind.BOOLEAN ? "true or false" : "a finite number such as -1234.5";
    throw new Refusal(
        where()
            + ", column "
            + Words.quote(column.name())
            + ": "
            + Words.quote(text)
            + " is not "
            + expected
            + ". Correct it, leave it empty if it is missing, or --exclude the column.");
  }
}
