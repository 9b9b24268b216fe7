package dev.edgewise.jobs.source.periods;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Read;
import dev.edgewise.jobs.source.Scanned;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.memory.MemoryTable;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first column of each table counts its rows. */
class DivisionTest {
  private static final int ROWS = 30_001;

  @TempDir Path folder;
  private Engine engine = Engine.threads(Scanned.journal());

  @AfterEach
  void stop() {
    engine.close();
  }

  /** The groups 0 and 1 alternate in the first and last thousands of rows, around the group 2. */
  private static int group(int row) {
    return row < 5000 || row >= 26_000 ? row % 2 : 2;
  }

  /** Arrays are read by threads, and files by Spark. */
  private SourceTable table(String kind) throws IOException {
    if (kind.equals("memory")) {
      return MemoryTable.of(
          "x", Table.of("x", ROWS).number("id", k -> k).integer("group", DivisionTest::group));
    }
    engine.close();
    engine = Scanned.cluster();
    Path files = Files.createDirectory(folder.resolve("in"));
    for (int file = 0; file < 3; file++) {
      Files.writeString(
          files.resolve(file + ".csv"),
          IntStream.range(file * ROWS / 3, (file + 1) * ROWS / 3)
              .mapToObj(k -> k + ".000000," + group(k) + "\n")
              .collect(Collectors.joining("", "id,group\n", "")));
    }
    return Read.of(files).table();
  }

  private Division divide(SourceTable table, PeriodRule rule) throws IOException {
    return Division.of(engine, table, rule, 2, Scanned.journal());
  }

  private List<Integer> ids(SourceTable table) throws IOException {
    return Scanned.inTasks(engine, table, 3).stream()
        .map(line -> Integer.valueOf(line.substring(1, line.indexOf('.'))))
        .toList();
  }

  /** The rows of the one pass, by period and third. */
  private Map<Integer, List<Integer>> onePass(Division division, SourceTable table) {
    return division
        .open(engine, table.columns().subList(0, 1), 4)
        .map(
            (index, part) -> {
              List<int[]> found = new ArrayList<>();
              try (PeriodRows rows = part.open()) {
                while (rows.next()) {
                  found.add(new int[] {3 * rows.period() + rows.third(), (int) rows.numbers()[0]});
                }
              }
              return found;
            })
        .collect("reading")
        .stream()
        .flatMap(List::stream)
        .collect(
            Collectors.groupingBy(
                row -> row[0], Collectors.mapping(row -> row[1], Collectors.toList())));
  }

  private void assertPeriods(
      Division division, SourceTable table, int count, IntUnaryOperator periodOf)
      throws IOException {
    Map<Integer, List<Integer>> together = onePass(division, table);
    assertThat(division.periods()).hasSize(count);
    assertThat(together).hasSize(3 * count);
    for (int period = 0; period < count; period++) {
      int wanted = period;
      List<Integer> rows =
          IntStream.range(0, ROWS).filter(k -> periodOf.applyAsInt(k) == wanted).boxed().toList();
      assertThat(division.periods().get(period).samples()).isEqualTo(rows.size());
      assertThat(ids(division.table(period, Division.WHOLE))).isEqualTo(rows);
      for (int third = 0; third < 3; third++) {
        List<Integer> own =
            rows.subList((third * rows.size() + 2) / 3, ((third + 1) * rows.size() + 2) / 3);
        assertThat(ids(division.table(period, third))).isEqualTo(own);
        assertThat(together.get(3 * period + third)).isEqualTo(own);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "files"})
  void aColumnGivesPeriodsAndThirds(String kind) throws IOException {
    SourceTable table = table(kind);
    Division division = divide(table, new PeriodRule(table.require("group", ""), null, 0, false));
    assertPeriods(division, table, 3, DivisionTest::group);
    SourceTable ends = division.table(0, Division.WHOLE);
    assertThat(ends.columns()).extracting(Column::name).containsExactly("id");
    assertThat(ends.scan(1000).parts())
        .isLessThan(table.scanByFile((int) (table.bytes() >> 16)).parts());
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "files"})
  void theLastWindowHasTheRowsThatAreLeft(String kind) throws IOException {
    SourceTable table = table(kind);
    Division division = divide(table, new PeriodRule(null, null, 15_000, false));
    assertThat(division.periods())
        .extracting(Period::samples)
        .containsExactly(15_000L, 15_000L, 1L);
    assertThat(Scanned.lines(division.table(2, Division.WHOLE))).hasSize(1);
  }

  @Test
  void blankRowsAreSkippedAndOthersNeedAPeriod() throws IOException {
    double gap = Double.NaN;
    List<String> names = List.of("id", "group");
    SourceTable blank = MemoryTable.of("x", names, new double[][] {{0, 5}, {gap, gap}, {2, 5}});
    PeriodRule rule = new PeriodRule(blank.require("group", ""), null, 0, false);
    assertThat(onePass(divide(blank, rule), blank)).isEqualTo(Map.of(0, List.of(0), 1, List.of(2)));
    SourceTable lacking = MemoryTable.of("x", names, new double[][] {{0, 5}, {1, gap}});
    assertThatThrownBy(() -> Scanned.lines(divide(lacking, rule).table(0, Division.WHOLE)))
        .hasMessageStartingWith("x, row 2: the row has no 'group'");
  }
}
