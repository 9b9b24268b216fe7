package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spark SQL writes the files, and says what they hold. */
class ParquetInputTest {
  @TempDir Path folder;

  private static Dataset<Row> table(int rows, String... expressions) {
    return Cli.sql().range(0, rows, 1, 1).selectExpr(expressions);
  }

  private Path write(Dataset<Row> table, String... options) {
    Path path = new Cli(folder).fresh("");
    Map<String, String> settings = new HashMap<>();
    IntStream.range(0, options.length / 2)
        .forEach(k -> settings.put(options[2 * k], options[2 * k + 1]));
    table.write().options(settings).parquet(path.toString());
    return path;
  }

  private static double[][] expected(Dataset<Row> table) {
    return table
        .selectExpr(
            Arrays.stream(table.columns())
                .map(name -> "cast(`" + name + "` as double)")
                .toArray(String[]::new))
        .collectAsList()
        .stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToDouble(k -> row.isNullAt(k) ? Double.NaN : row.getDouble(k))
                    .toArray())
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @CsvSource({"v1, snappy, true", "v2, zstd, true", "v1, gzip, false", "v2, none, false"})
  void everyLayoutAndEncodingGivesTheSameNumbersInAnyParts(
      String version, String codec, String dictionary) throws IOException {
    String[] options = {
      "parquet.writer.version",
      version,
      "compression",
      codec,
      "parquet.enable.dictionary",
      dictionary,
      "parquet.block.size",
      "30000",
      "parquet.page.size",
      "2000"
    };
    Dataset<Row> flat =
        table(
            3000,
            "sin(id) as `a.b c`",
            "if(id % 7 = 0, null, cos(id)) as gaps",
            "cast(id / 3 as float) as f",
            "cast(id % 5 as int) as i",
            "id * id as l",
            "id % 2 = 0 as t",
            "cast(id / 8 as decimal(7, 3)) as d",
            "cast(-id / 8 as decimal(30, 3)) as e");
    Path columns = write(flat, options);
    Path arrays =
        write(
            flat.selectExpr("array(`a.b c`, gaps, double(f), i, l, double(t), d, e) as x"),
            options);
    for (int parts : new int[] {1, 2, 23}) {
      assertThat(CsvInputTest.read(columns, parts)).isEqualTo(expected(flat));
      assertThat(CsvInputTest.read(arrays, parts)).isEqualTo(expected(flat));
    }
    assertThat(CsvInputTest.open(arrays).columns())
        .extracting(Column::name)
        .startsWith("x_0", "x_1");
  }

  /** The dictionaries overflow, so a column's later pages are plain. */
  @ParameterizedTest
  @CsvSource({"v1, snappy", "v2, lz4"})
  void manyColumnsAreReadFromTheMiddleOfTheirPages(String version, String codec)
      throws IOException {
    Dataset<Row> wide =
        table(
            5000,
            IntStream.range(0, 37)
                .mapToObj(
                    k ->
                        "if(id % 50 = "
                            + k
                            + ", null, sin(floor(id / "
                            + (1 + k % 9)
                            + "))) as v"
                            + k)
                .toArray(String[]::new));
    Path file =
        write(
            wide,
            "parquet.writer.version",
            version,
            "compression",
            codec,
            "parquet.page.size",
            "900",
            "parquet.dictionary.page.size",
            "6000");
    double[][] expected = expected(wide);
    for (int parts : new int[] {1, 7}) {
      assertThat(CsvInputTest.read(file, parts)).isEqualTo(expected);
    }
  }

  @Test
  void oneLargeRowGroupIsSharedAmongTasks() throws IOException {
    Path file = write(table(4000, "sin(id) as a", "cos(id) as b"));
    SourceTable table = CsvInputTest.open(file);
    int count = 0;
    try (Rows rows = table.scan(4).read(2, new Projection(table.columns(), List.of()))) {
      while (rows.next()) {
        count++;
      }
    }
    assertThat(count).isCloseTo(1000, within(2));
  }

  @Test
  void denseAndSparseVectorsKeepTheirAssembledNames() throws IOException {
    String[] names = {"p", "q", "r", "s", "t", "u"};
    Dataset<Row> flat =
        table(
            500,
            IntStream.range(0, 6)
                .mapToObj(k -> "if(id % 7 > " + k + ", sin(id + " + k + "), 0d) as " + names[k])
                .toArray(String[]::new));
    Path file =
        write(
            new VectorAssembler()
                .setInputCols(names)
                .setOutputCol("features")
                .transform(flat)
                .select("features"));
    assertThat(CsvInputTest.read(file, 3)).isEqualTo(expected(flat));
    assertThat(CsvInputTest.open(file).columns()).extracting(Column::name).containsExactly(names);
  }

  @Test
  void longArraysAndNullArraysAreRead() throws IOException {
    double[][] rows =
        CsvInputTest.read(
            write(table(4, "if(id = 0, null, transform(sequence(1, 5000), k -> k * id)) as x")), 1);
    assertThat(Arrays.stream(rows[0])).hasSize(5000).allMatch(value -> value.isNaN());
    assertThat(rows[3]).isEqualTo(IntStream.rangeClosed(1, 5000).mapToDouble(k -> 3 * k).toArray());
  }

  @Test
  void anyColumnCanBeReadAsText() throws IOException {
    SourceTable table =
        CsvInputTest.open(
            write(
                table(
                    1,
                    "'é' as s",
                    "date'2024-02-29' as d",
                    "timestamp'2024-02-29 10:00:00.5' as t",
                    "timestamp_ntz'1960-01-01 00:00:01' as n",
                    "7 as i",
                    "string(null) as none")));
    try (Rows rows = table.read(new Projection(List.of(), table.columns()))) {
      assertThat(rows.next()).isTrue();
      assertThat(IntStream.range(0, 6).mapToObj(rows::text))
          .containsExactly(
              "é", "2024-02-29", "2024-02-29T10:00:00.500Z", "1960-01-01T00:00:01Z", "7", "");
    }
    assertThat(table.columns())
        .filteredOn(Column::isNumeric)
        .extracting(Column::name)
        .containsExactly("i");
  }

  @Test
  void aColumnCanBeAskedForSeveralTimes() throws IOException {
    SourceTable table = CsvInputTest.open(write(table(3000, "id"), "parquet.block.size", "4000"));
    Column id = table.columns().get(0);
    Projection thrice = new Projection(List.of(id), List.of(id, id));
    assertThat(Scanned.lines(table.read(thrice), thrice))
        .isEqualTo(
            IntStream.range(0, 3000).mapToObj(k -> "[" + k + ".0][" + k + ", " + k + "]").toList());
  }

  @Test
  void badValuesAreNamedWithFileRowAndColumn() {
    Path infinite = write(table(3000, "id", "if(id = 2500, double('inf'), id) as b"));
    assertThatThrownBy(() -> CsvInputTest.read(infinite, 2))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("part-", "row 2501", "'b'", "Infinity");
    Path ragged = write(table(3000, "if(id = 1500, array(1d), array(1d, 2d, id)) as x"));
    assertThatThrownBy(() -> CsvInputTest.read(ragged, 2))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("row 1501", "1 value", "3");
  }

  @Test
  void aTruncatedOrCorruptedFileIsRefused() throws IOException {
    byte[] bytes =
        Files.readAllBytes(
            Path.of(
                CsvInputTest.open(
                        write(table(3000, "sin(id) as a", "cos(id) as b"), "compression", "none"))
                    .paths()
                    .get(0)));
    Path cut = Files.write(folder.resolve("cut.parquet"), Arrays.copyOf(bytes, bytes.length / 2));
    bytes[1000] ^= 1;
    for (Path file : List.of(cut, Files.write(folder.resolve("flipped.parquet"), bytes))) {
      assertThatThrownBy(() -> CsvInputTest.read(file, 1))
          .isInstanceOf(Refusal.class)
          .hasMessageContaining("truncated or damaged");
    }
  }
}
