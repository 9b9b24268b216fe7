package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.NumberStyle;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.TableFile;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides the kinds of a text table's columns and the spelling of their numbers, and says what it
 * decided.
 */
final class ColumnDetector {
  private static final Pattern FORMULA = Pattern.compile("=\\S*([A-Z]\\$?\\d|\\().*");

  private final CsvText source;
  private final Header header;
  private final Reading reading;
  private final List<ColumnSample> samples;

  ColumnDetector(CsvText source, Header header, Reading reading) {
    this.source = source;
    this.header = header;
    this.reading = reading;
    samples = Stream.generate(ColumnSample::new).limit(header.fields().size()).toList();
  }

  void accept(CsvScanner row) {
    for (int k = 0; k < samples.size() && header.cell(k) < row.cells(); k++) {
      int cell = header.cell(k);
      String text = row.text(cell);
      double plain = row.number(cell);
      // A formula that was never calculated counts as a number, so that it is an error.
      if (source.isWorkbook()
          && (row.isQuoted(cell) ? FORMULA.matcher(text).matches() : !Double.isNaN(plain))) {
        samples.get(k).acceptStored(plain);
      } else if (!Double.isNaN(plain) || !reading.isMissing(text)) {
        samples.get(k).accept(Cells.trimmed(text), plain);
      }
    }
  }

  TableFile.Survey finish(
      int delimiter, boolean events, Conventions.FirstFile first, Journal journal) {
    List<Column> columns = columns();
    int[] numeric =
        IntStream.range(0, samples.size())
            .filter(k -> columns.get(k).kind() == Column.Kind.NUMBER)
            .toArray();
    List<Reading.Decimal> marks =
        Arrays.stream(numeric)
            .mapToObj(k -> samples.get(k).decimal())
            .flatMap(Optional::stream)
            .distinct()
            .toList();
    Optional<Reading.Decimal> ofTable =
        marks.size() == 1 ? Optional.of(marks.get(0)) : Optional.empty();
    NumberStyle usual = new ColumnSample().style(reading.decimal(), ofTable);
    Map<String, NumberStyle> styles = new HashMap<>();
    for (int k : numeric) {
      NumberStyle own = samples.get(k).style(reading.decimal(), ofTable);
      if (!own.equals(usual)) {
        styles.put(columns.get(k).name(), own);
      }
    }
    Conventions conventions =
        new Conventions(
            header.rows() == 0 ? reading.withHeaderRows(0) : reading,
            events,
            delimiter == ';' && !Arrays.stream(numeric).allMatch(k -> samples.get(k).isWhole()),
            usual,
            styles,
            first);
    describe(columns, numeric, conventions, ofTable.isEmpty(), delimiter, journal);
    return new TableFile.Survey(
        IntStream.range(0, columns.size()).filter(header::isWanted).mapToObj(columns::get).toList(),
        conventions);
  }

  /** With {@code unmarked}, the table does not show which mark begins its fractions. */
  private void describe(
      List<Column> columns,
      int[] numeric,
      Conventions conventions,
      boolean unmarked,
      int delimiter,
      Journal journal) {
    IntFunction<NumberStyle> styleOf = k -> conventions.style(columns.get(k));
    if (reading.decimal() == null) {
      say(
          journal::notice,
          numeric,
          k -> styleOf.apply(k).comma(),
          "a comma begins the fraction (see --decimal) in ");
      say(
          journal::warn,
          numeric,
          k ->
              unmarked
                  && samples.get(k).decimal().isEmpty()
                  && samples.get(k).hasLonePoints(delimiter != ';'),
          "a cell such as 1.234 is read with a decimal point. Add --decimal comma if the point"
              + " separates thousands, or else --decimal point. Such cells are in ");
    }
    say(
        journal::notice,
        numeric,
        k -> samples.get(k).separatesThousands(styleOf.apply(k)),
        "thousands are separated in ");
    say(
        journal::notice,
        numeric,
        k -> styleOf.apply(k).unit().equals("%"),
        "percentages are read as fractions in ");
    say(
        journal::warn,
        numeric,
        k -> header.rows() == 0 && !conventions.events() && k == 0 && samples.get(0).isCounter(),
        "if it is no node, --exclude the column that counts the rows: ");
    say(
        journal::warn,
        IntStream.range(0, columns.size()).toArray(),
        k -> columns.get(k).kind() == Column.Kind.TEXT && samples.get(k).looksUnfilled(),
        "the first rows have no number, only a word that may stand for a gap. If it does, name it"
            + " in --missing-values. That is so in ");
  }

  /** Letters are booleans in a table that would otherwise have too few nodes. */
  private List<Column> columns() {
    List<Column> columns =
        IntStream.range(0, samples.size())
            .mapToObj(
                k ->
                    Column.scalar(
                        header.fields().get(k),
                        header.isIndex(k)
                            ? Column.Kind.INDEX
                            : samples.get(k).kind(header.fields().get(k), k == 0)))
            .toList();
    return columns.stream().filter(Column::isNumeric).count() >= 2
        ? columns
        : columns.stream()
            .map(
                column ->
                    column.holdsTruths()
                        ? Column.scalar(column.name(), Column.Kind.BOOLEAN)
                        : column)
            .toList();
  }

  private void say(Consumer<String> sink, int[] among, IntPredicate applies, String finding) {
    List<String> names =
        Arrays.stream(among).filter(applies).mapToObj(header.fields()::get).toList();
    if (!names.isEmpty()) {
      sink.accept(
          source.name()
              + ": "
              + finding
              + (names.size() == among.length && among.length > 1
                  ? "all numeric columns"
                  : Words.names(names))
              + ".");
    }
  }
}
