package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.NumberStyle;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The projected cells of a text file's rows. */
final class CsvRows implements Rows {
  private final CsvRecords records;
  private final CsvScanner scanner;
  private final Conventions conventions;
  private final Projection projection;
  private final int[] numberCells;
  private final int[] textCells;
  private final Route[] routes;
  private final double[] gapValues;
  private final double[] numbers;
  private final String[] texts;
  private final TotalsRowDetector totals;

  /** How a column's usual cell is read. */
  private enum Route {
    POINT,
    COMMA,
    WHOLE,
    AS_TEXT
  }

  CsvRows(CsvRecords records, Header header, Conventions conventions, Projection projection) {
    this.records = records;
    this.conventions = conventions;
    this.projection = projection;
    scanner = records.scanner();
    Map<String, Integer> cells =
        IntStream.range(0, header.fields().size())
            .boxed()
            .collect(Collectors.toMap(header.fields()::get, header::cell));
    ToIntFunction<Column> cellOf =
        column -> {
          if (column.isElement()) {
            throw new Refusal(
                records.source().name()
                    + " is text, and cannot hold the array column "
                    + Words.quote(column.field())
                    + " of the other files. Pick the files with a glob.");
          }
          return Objects.requireNonNull(cells.get(column.field()));
        };
    numberCells = projection.numbers().stream().mapToInt(cellOf).toArray();
    textCells = projection.texts().stream().mapToInt(cellOf).toArray();
    routes = projection.numbers().stream().map(this::route).toArray(Route[]::new);
    boolean commas = Arrays.asList(routes).contains(Route.COMMA);
    gapValues =
        conventions.reading().missingValues().stream()
            .mapToDouble(text -> Cells.decimal(commas ? text.replace(',', '.') : text))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    totals =
        new TotalsRowDetector(
            header,
            cell ->
                IntStream.range(0, textCells.length)
                    .anyMatch(k -> textCells[k] == cell && !isHint(k)));
    numbers = new double[numberCells.length];
    texts = new String[textCells.length];
  }

  @Override
  public boolean next() throws IOException {
    try {
      if (!records.next()) {
        if (totals.offset() >= 0 && records.isAtEnd()) {
          throw new Refusal(
              records.source().where(totals.offset())
                  + ": this row at the end is labelled as a total or an average, and would be read"
                  + " as a sample. Remove it, or change its label if it is one.");
        }
        return false;
      }
      if (records.isEmpty()) {
        Arrays.fill(numbers, Double.NaN);
        Arrays.fill(texts, "");
        return true;
      }
      totals.accept(scanner);
      readNumbers();
      for (int k = 0; k < texts.length; k++) {
        texts[k] = isHint(k) ? scanner.text(textCells[k]) : scanner.name(textCells[k]);
      }
      return true;
    } catch (CsvScanner.Malformed e) {
      throw records.source().refusal(scanner, e);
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
  public boolean isMissing(int position) {
    return conventions.reading().isMissing(texts[position]);
  }

  @Override
  public String where() throws IOException {
    return records.source().where(records.offset());
  }

  @Override
  public void close() throws IOException {
    records.close();
  }

  private boolean isHint(int text) {
    return projection.texts().get(text).kind() == Column.Kind.HINT;
  }

  private Route route(Column column) {
    NumberStyle style = conventions.style(column, scanner.delimiter());
    if (column.holdsTruths() || style.unit().equals("%")) {
      return Route.AS_TEXT;
    }
    return style.comma() ? Route.COMMA : style.unsettled() ? Route.WHOLE : Route.POINT;
  }

  private void readNumbers() throws IOException {
    for (int k = 0; k < numbers.length; k++) {
      double value =
          routes[k] == Route.POINT
                  || (routes[k] == Route.WHOLE && !scanner.hasPoint(numberCells[k]))
              ? scanner.number(numberCells[k])
              : routes[k] == Route.COMMA ? scanner.numberWithComma(numberCells[k]) : Double.NaN;
      numbers[k] = Double.isFinite(value) ? value : unusual(k);
    }
    for (int k = 0; gapValues.length > 0 && k < numbers.length; k++) {
      numbers[k] = Arrays.binarySearch(gapValues, numbers[k]) >= 0 ? Double.NaN : numbers[k];
    }
  }

  /** The value of a cell that is not a plain finite number. */
  private double unusual(int position) throws IOException {
    int cell = numberCells[position];
    String text = scanner.text(cell);
    if (conventions.reading().isMissing(text)) {
      return Double.NaN;
    }
    Column column = projection.numbers().get(position);
    NumberStyle style =
        records.source().isWorkbook() && !scanner.isQuoted(cell)
            ? NumberStyle.PLAIN
            : conventions.style(column, scanner.delimiter());
    boolean truth = column.holdsTruths();
    double value = truth && Column.isTruth(text) ? Cells.truth(text) : style.value(text);
    if (truth ? value == 0 || value == 1 : Double.isFinite(value)) {
      return value;
    }
    String objection =
        text.equals(column.name())
            ? "repeats the header. Remove the line, or give the tables as separate files."
            : truth
                ? "is not true or false, as the column's first rows are. Correct it, name it in"
                    + " --missing-values if it stands for a gap, or --exclude the column."
                : style.objection(text);
    throw new Refusal(
        where()
            + ", column "
            + Words.quote(column.name())
            + ": "
            + Words.quote(text)
            + " "
            + objection);
  }
}
