package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.DateSurvey;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for signs that the order of the files and their rows, which stands for time without a time
 * column, is not that of time.
 */
final class FileOrder {
  private static final int SAMPLED_ROWS = 200;
  private static final int SAMPLED_COLUMNS = 8;

  private FileOrder() {}

  static void check(SourceTable table, @Nullable Column segment, Journal journal)
      throws IOException {
    checkNames(table, journal);
    for (Column column :
        table.columns().stream()
            .filter(other -> !other.isNumeric() && !other.equals(segment))
            .limit(SAMPLED_COLUMNS)
            .toList()) {
      checkDates(steps(table, column, segment), column, journal);
    }
  }

  /** Names such as day9 and day10 do not sort as their numbers do. */
  private static void checkNames(SourceTable table, Journal journal) {
    Pattern digits = Pattern.compile("\\d+");
    List<String> paths = table.paths();
    List<String> padded =
        paths.stream()
            .map(
                path ->
                    digits
                        .matcher(path)
                        .replaceAll(
                            run ->
                                "0".repeat(Math.max(0, 20 - run.group().length())) + run.group()))
            .toList();
    IntStream.range(1, paths.size())
        .filter(k -> padded.get(k - 1).compareTo(padded.get(k)) > 0)
        .findFirst()
        .ifPresent(
            k ->
                journal.warn(
                    "files are read in order of name, so "
                        + paths.get(k - 1)
                        + " comes before "
                        + paths.get(k)
                        + ". If that is not the order of time, pad their numbers with zeros or use"
                        + " --time-column."));
  }

  private static void checkDates(double[] steps, Column column, Journal journal) {
    String remedy = " Order the rows with --time-column " + Words.quote(column.name()) + ".";
    if (steps.length > 1 && Arrays.stream(steps).allMatch(step -> step < 0)) {
      throw new Refusal(
          "the dates in "
              + Words.quote(column.name())
              + " run from newest to oldest, so in file order every edge would point backwards."
              + remedy);
    }
    if (Arrays.stream(steps).anyMatch(step -> step < 0)) {
      journal.warn(
          "the rows are taken in file order, but the dates in "
              + Words.quote(column.name())
              + " do not rise."
              + remedy);
    }
  }

  /**
   * The steps of a column of dates among the first rows, within segments; none for any other
   * column.
   */
  private static double[] steps(SourceTable table, Column column, @Nullable Column segment)
      throws IOException {
    List<String> cells = new ArrayList<>();
    List<String> segments = new ArrayList<>();
    try (Rows rows =
        table.read(
            new Projection(
                List.of(), segment == null ? List.of(column) : List.of(column, segment)))) {
      while (cells.size() < SAMPLED_ROWS && rows.next()) {
        cells.add(rows.text(0));
        segments.add(segment == null ? "" : rows.text(1));
      }
    } catch (Refusal unreadable) {
      // This column is no part of the model, and the scan reports any fault in those that are.
      return new double[0];
    }
    // Where day and month are in doubt, the reading with the fewest turns is the likely one.
    return DateSurvey.of(cells, table.reading().dateOrder()).candidates().stream()
        .map(
            dates ->
                cells.stream()
                    .map(dates::parse)
                    .takeWhile(Optional::isPresent)
                    .mapToDouble(time -> time.orElseThrow().value())
                    .toArray())
        .map(
            times ->
                IntStream.range(1, times.length)
                    .filter(row -> segments.get(row).equals(segments.get(row - 1)))
                    .mapToDouble(row -> times[row] - times[row - 1])
                    .toArray())
        .min(
            Comparator.comparingLong(
                steps ->
                    IntStream.range(1, steps.length)
                        .filter(k -> steps[k] * steps[k - 1] < 0)
                        .count()))
        .orElseThrow();
  }
}
