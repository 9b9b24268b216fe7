package dev.edgewise.jobs.statistics.moments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.stat.Correlation;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MomentsTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide"})
  void matricesAreExactAtAnOffsetOf1e9(String plan) throws IOException {
    double[][] x = Samples.correlated(41, 12_000, 4, 1);
    Arrays.stream(x).forEach(row -> Arrays.setAll(row, j -> row[j] + 1e9));
    Result result =
        cli.run(
            "moments --write covariance,correlation,distance --plan " + plan + " --input",
            cli.signals(x));
    Arrays.stream(x).forEach(row -> Arrays.setAll(row, j -> row[j] - 1e9));
    assertThat(Samples.largestDifference(result.square("covariance"), Samples.covariance(x)))
        .isLessThan(1e-13);
    assertThat(Samples.largestDifference(result.square("correlation"), Samples.correlation(x)))
        .isLessThan(1e-13);
    assertThat(result.square("distance")[1][3])
        .isCloseTo(
            Arrays.stream(x).mapToDouble(row -> Math.pow(row[1] - row[3], 2)).sum(),
            withinPercentage(1e-11));
    assertThat(result.numbers("vertices", "mean")[2])
        .isCloseTo(
            1e9 + Arrays.stream(x).mapToDouble(row -> row[2]).average().orElseThrow(),
            within(2e-7));
    assertThat(result.manifest().at("/parameters/plan").asText()).isEqualTo(plan);
  }

  @Test
  void agreesWithMllibOnParquetAndWritesParquet() {
    Path input = cli.fresh("");
    Dataset<Row> flat =
        Cli.sql()
            .range(0, 5000, 1, 5)
            .selectExpr("id", "randn(1) as a", "randn(1) + randn(2) as b", "rand(3) as c");
    Dataset<Row> vectors =
        new VectorAssembler()
            .setInputCols(new String[] {"a", "b", "c"})
            .setOutputCol("x")
            .transform(flat);
    vectors.select("id", "x").write().parquet(input.toString());
    Matrix expected = Correlation.corr(vectors, "x").head().getAs(0);
    Result result = cli.run("moments --write correlation --input", input);
    List<Row> rows =
        Cli.sql().read().parquet(result.folder().resolve("correlation").toString()).collectAsList();
    assertThat(rows).extracting(row -> row.<String>getAs("node")).containsExactly("a", "b", "c");
    for (int k = 0; k < 9; k++) {
      assertThat(rows.get(k / 3).getDouble(1 + k % 3))
          .isCloseTo(expected.apply(k / 3, k % 3), within(1e-13));
    }
    assertThat(result.outcome().err()).contains("set aside: 'id'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide"})
  void storedMomentsGiveTheSameGraphAlsoForSomeNodes(String plan) throws IOException {
    Path signals = cli.signals(Samples.correlated(42, 100, 9, 1));
    Path stored = cli.run("moments --plan " + plan + " --input", signals).folder();
    for (String options : List.of("", " --exclude v0,v4", " --columns v7,v2,v3")) {
      assertThat(
              Samples.largestDifference(
                  cli.learn("neighborhood" + options, stored).matrix("edges", "weight"),
                  cli.learn("neighborhood" + options, signals).matrix("edges", "weight")))
          .isLessThan(1e-12);
    }
    assertThat(cli.run("learn neighborhood --input", stored).folder().resolve("edges"))
        .isDirectory();
  }

  /**
   * The fixtures hold the rows (1, 2, 7), (2, 1, 7), (4, 6, 7) and (5, 3, 7), and one with a gap.
   * They must open in every release.
   */
  @ParameterizedTest
  @ValueSource(strings = {"moments-1-tall", "moments-1-wide"})
  void storedFormatsOpen(String fixture) {
    Result result =
        cli.run(
            "moments --format csv --write covariance --input",
            Path.of("src/test/resources/stored", fixture));
    assertThat(
            Samples.largestDifference(
                result.square("covariance"),
                new double[][] {{2.5, 1.75, 0}, {1.75, 3.5, 0}, {0, 0, 0}}))
        .isLessThan(1e-15);
    assertThat(result.column("vertices", "id")).containsExactly("a", "é", "c");
    assertThat(result.numbers("vertices", "mean")).containsExactly(3, 3, 7);
    assertThat(result.warnings()).contains("leave out 1 row", "constant");
  }

  @Test
  void damagedUnfinishedAndNewerMomentsAreRefused() throws IOException {
    Path stored =
        cli.run("moments --input", cli.signals(Samples.correlated(43, 20, 4, 1))).folder();
    Path data = stored.resolve("moments.bin");
    byte[] bytes = Files.readAllBytes(data);
    for (int at : new int[] {0, 8, 12, bytes.length - 20}) {
      byte[] flipped = bytes.clone();
      flipped[at] ^= 64;
      Files.write(data, flipped);
      assertThat(cli.refusal("learn neighborhood --input", stored))
          .contains("truncated or damaged");
    }
    bytes[7] = 9;
    Files.write(data, bytes);
    assertThat(cli.refusal("learn neighborhood --input", stored))
        .contains("format version 9", "newer");
    Path manifest = stored.resolve("manifest.json");
    Files.writeString(
        manifest,
        Files.readString(manifest).replace("\"format_version\" : 1", "\"format_version\" : 77"));
    assertThat(cli.refusal("learn neighborhood --input", stored)).contains("format version 77");
    Files.delete(manifest);
    assertThat(cli.refusal("learn neighborhood --input", stored)).contains("never finished");
  }

  @Test
  void rowsWithGapsAreDroppedCountedOrRefused() throws IOException {
    double[][] x = Samples.correlated(44, 30, 3, 1);
    IntStream.range(0, 10).forEach(row -> x[row][1] = Double.NaN);
    Result result = cli.run("moments --write covariance --input", cli.signals(x));
    assertThat(
            Samples.largestDifference(
                result.square("covariance"), Samples.covariance(Arrays.copyOfRange(x, 10, 30))))
        .isLessThan(1e-14);
    assertThat(result.warnings()).contains("10 of 30 rows", "'v1' (10)");
    assertThat(cli.refusal("moments --missing error --input", cli.signals(x)))
        .contains("line 2", "'v1'");
    IntStream.range(10, 16).forEach(row -> x[row][2] = Double.NaN);
    assertThat(cli.refusal("moments --input", cli.signals(x)))
        .contains("16 of 30 rows", "over half", "--exclude");
    assertThat(
            cli.run("moments --exclude V1 --input", cli.signals(x))
                .manifest()
                .get("samples")
                .asInt())
        .isEqualTo(24);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "a,b # no rows",
        "a,b/1,2 # 1 usable row",
        "a,b/1,x/2,y # 1 numeric column",
        "a,b/1e200,1/-1e200,2 # 'a' are too large or too small",
        "a,b/1,1e-200/2,3e-200 # 'b' are too large or too small"
      })
  void tablesWithoutACovarianceAreRefused(String text, String message) throws IOException {
    assertThat(cli.refusal("moments --input", cli.file(text.replace('/', '\n')))).contains(message);
  }

  @Test
  void plansFollowTheMemory() {
    Resources laptop = new Resources(true, 8, 8L << 30, Long.MAX_VALUE, 4, 8L << 30);
    assertThat(
            Plan.choose(Plan.Shape.AUTO, new Plan.Size(1000, 1, 1e6, 1L << 32, Set.of()), laptop)
                .shape())
        .isEqualTo(Plan.Shape.TALL);
    assertThat(
            Plan.choose(Plan.Shape.AUTO, new Plan.Size(15_000, 1, 1e6, 1L << 36, Set.of()), laptop)
                .tasks())
        .isLessThan(4);
    assertThat(
            Plan.choose(Plan.Shape.AUTO, new Plan.Size(50_000, 1, 100, 1L << 25, Set.of()), laptop)
                .shape())
        .isEqualTo(Plan.Shape.WIDE);
    assertThatThrownBy(
            () ->
                Plan.choose(
                    Plan.Shape.AUTO, new Plan.Size(19_000, 1, 1e6, 1L << 37, Set.of()), laptop))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("9.4 GB", "EDGEWISE_MEMORY");
    assertThatThrownBy(
            () ->
                Plan.choose(
                    Plan.Shape.AUTO, new Plan.Size(50_000, 1, 1e6, 1L << 38, Set.of()), laptop))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("fit no plan");
  }
}
