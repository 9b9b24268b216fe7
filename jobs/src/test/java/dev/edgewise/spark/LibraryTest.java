package dev.edgewise.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.arrays.Edges;
import dev.edgewise.arrays.SignalMatrix;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.source.dataset.Frames;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LibraryTest {
  private static final double[][] X = Samples.correlated(1, 150, 6, 0.5);

  @TempDir static Path folder;
  private static Cli cli;
  private static Path file;
  private static Dataset<Row> signals;

  @BeforeAll
  static void prepare() throws IOException {
    cli = new Cli(folder);
    file = cli.signals(X);
    signals = read(file);
  }

  static Dataset<Row> read(Path csv) {
    return Cli.sql().read().option("header", true).option("inferSchema", true).csv(csv.toString());
  }

  static void assertSame(Network network, Result result) {
    List<Row> edges = network.edges().collectAsList();
    assertThat(edges)
        .extracting(edge -> edge.getString(0) + " " + edge.getString(1))
        .isNotEmpty()
        .isEqualTo(result.pairs());
    assertThat(edges.stream().mapToDouble(edge -> edge.<Double>getAs("weight")).toArray())
        .containsExactly(result.numbers("edges", "weight"), within(1e-6));
    assertThat(network.diagnostics().samples())
        .isEqualTo(result.manifest().get("samples").asLong());
  }

  static void assertSameTables(Network network, Network other) {
    assertThat(network.tables()).isEqualTo(other.tables());
    assertThat(network.diagnostics()).isEqualTo(other.diagnostics());
    for (String name : network.tables()) {
      assertThat(network.table(name).schema()).isEqualTo(other.table(name).schema());
      assertThat(network.table(name).collectAsList())
          .containsExactlyInAnyOrderElementsOf(other.table(name).collectAsList());
    }
  }

  private static Network saved(Network network) throws IOException {
    String path = cli.fresh("").toString();
    network.save(path, false);
    return Network.load(Cli.sql(), path);
  }

  private static Set<Integer> storedRdds() {
    return Set.copyOf(
        JavaSparkContext.fromSparkContext(Cli.sql().sparkContext()).getPersistentRDDs().keySet());
  }

  @ParameterizedTest
  @CsvSource({
    "glasso, edges, 5",
    "svarm, lambda, 0.03",
    "smooth, degree, 2",
    "correlation, top-k, 2"
  })
  void itGivesWhatTheCommandLineGivesAndLeavesNothing(String method, String option, String value)
      throws IOException {
    Path scratch = cli.fresh("");
    Set<Integer> stored = storedRdds();
    String settings = Cli.sql().sql("set").collectAsList().toString();
    try (Network network =
        Edgewise.learn(method).option(option, value).scratch(scratch.toString()).fit(signals)) {
      assertSame(network, cli.learn(method, file, "--" + option, value));
      assertThat(network.vertices().count()).isEqualTo(6);
      assertThat(network.diagnostics().parameters()).containsKey(option);
      assertThat(scratch).doesNotExist();
      assertThat(storedRdds()).isSubsetOf(stored);
      assertSameTables(network, saved(network));
    }
    assertThat(Cli.sql().sql("set").collectAsList()).hasToString(settings);
  }

  @Test
  void denoisedSignalsStayWithTheExecutorsUntilClosed() throws IOException {
    Set<Integer> stored = storedRdds();
    Network network =
        Edgewise.factorAnalysis().beta(5).writeSignals(true).fit(signals.repartition(3));
    assertThat(network.table("signals").count()).isEqualTo(150);
    assertSameTables(network, saved(network));
    network.close();
    assertThat(storedRdds()).isSubsetOf(stored);
    assertThatThrownBy(() -> network.table("signals")).hasMessageContaining("closed");
  }

  @Test
  void theNumbersOfAVeryWideTableAreOneArrayAsInParquet() throws IOException {
    List<Field> fields =
        List.of(
            new Field("id", Field.Type.TEXT),
            new Field("a", Field.Type.ELEMENT),
            new Field("b", Field.Type.ELEMENT));
    Table table =
        new Table(
            "signals",
            fields,
            2,
            (index, row) -> {
              row.texts()[0] = "row " + index;
              Arrays.setAll(row.numbers(), k -> k + 10 * index);
            });
    String path = cli.fresh(".parquet").toString();
    try (RowWriter writer =
        RowWriter.open(
            new Storage(), Folders.resolve(Cli.sql(), path), Format.PARQUET, fields, true)) {
      table.writeTo(writer);
    }
    Dataset<Row> expected = Cli.sql().read().parquet(path);
    assertThat(Frames.of(Cli.sql(), table).schema()).isEqualTo(expected.schema());
    assertThat(Frames.of(Cli.sql(), table).collectAsList()).isEqualTo(expected.collectAsList());
  }

  @Test
  void edgesPastAMillionSpillUntilClosed() throws IOException {
    Path scratch = cli.fresh("");
    Set<Integer> stored = storedRdds();
    Dataset<Row> wide =
        Cli.sql()
            .range(8)
            .selectExpr("transform(sequence(1, 1500), k -> double(hash(id, k))) as x");
    Network kept;
    try (Network network =
        Edgewise.correlation().threshold(1e-12).scratch(scratch.toString()).fit(wide)) {
      assertThat(scratch).isNotEmptyDirectory();
      assertThat(network.edges().count()).isEqualTo(1500 * 1499 / 2);
      kept = saved(network);
      assertThat(kept.edges().schema()).isEqualTo(network.edges().schema());
    }
    assertThat(scratch).isEmptyDirectory();
    assertThat(storedRdds()).isSubsetOf(stored);
    assertThat(kept.edges().count()).isEqualTo(1500 * 1499 / 2);
  }

  @Test
  void aRefusedFitFreesItsRows() {
    Set<Integer> stored = storedRdds();
    assertThatThrownBy(() -> Edgewise.glasso().columns("v0", "v9").fit(signals.limit(0)))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(storedRdds()).isSubsetOf(stored);
  }

  @Test
  void tableOptionsAreDatasetsNetworksOrPaths() throws IOException {
    Path allowed = cli.file("src,dst\nv0,v1\nv2,v3\n");
    Result expected = cli.learn("glasso --lambda 0.01 --allowed-edges " + allowed, file);
    Edgewise.Glasso glasso = Edgewise.glasso().lambda(0.01);
    Network first = glasso.allowedEdges(read(allowed)).fit(signals);
    assertSame(first, expected);
    assertSame(glasso.allowedEdges(first).fit(signals), expected);
    assertSame(glasso.allowedEdges(saved(first)).fit(signals), expected);
    assertSame(glasso.allowedEdges(allowed.toString()).fit(signals), expected);
    assertThat(glasso.previous(expected.folder().toString()).fit(signals).table("changes").count())
        .isEqualTo(glasso.previous(first).fit(signals).table("changes").count())
        .isPositive();
    assertThatThrownBy(() -> glasso.nodeAttributes(first).fit(signals))
        .hasMessageContaining("takes a table, and not a result");
    Path inputs = cli.signals(Samples.correlated(2, 150, 6, 0));
    assertSame(
        Edgewise.sem().lambda(0.05).exogenous(read(inputs)).fit(signals),
        cli.learn("sem --lambda 0.05 --exogenous " + inputs, file));
    Edgewise.Glasso periods = glasso.periodLength(75);
    assertSame(
        periods.previous(periods.fit(signals)).fit(signals),
        cli.learn("glasso --lambda 0.01 --period-length 75", file));
  }

  @Test
  void aSavedNetworkHasItsReportAndReplacesOnlyResults() throws IOException {
    Path config = Files.writeString(cli.fresh(".conf"), "edges = 3\nformat = csv");
    Edgewise.Glasso glasso = Edgewise.glasso().config(config.toString());
    Network network = glasso.nodeAttributes(read(cli.file("id,kind\nv0,heron\n"))).fit(signals);
    Path kept = cli.fresh("");
    network.save(kept.toString(), false);
    assertThat(kept.resolve("report.html")).content(StandardCharsets.UTF_8).contains("heron");
    assertThatThrownBy(() -> network.save(kept.toString(), false))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> network.save(folder.toString(), true))
        .hasMessageContaining("not a result");
    glasso.noReport(true).fit(signals).save(kept.toString(), true);
    assertThat(kept.resolve("report.html")).doesNotExist();
    assertThat(Network.load(Cli.sql(), kept.toString()).edges().count()).isEqualTo(3);
    assertThat(Cli.execute("report --input", kept).status()).isZero();
  }

  @Test
  void eventsAndAnEarlierNetworkAreInputsAndAResultCanBeKept() throws IOException {
    Path events = Cli.PROJECT.resolve("notebooks-free-samples/cascades.csv");
    Edgewise learner = Edgewise.learn("cascade-likelihood").option("delay", "exponential");
    Path kept = cli.fresh("[1]");
    try (Network first = learner.option("edges", 50).fit(read(events));
        Network second = learner.option("edges", 60).option("previous", first).fit(read(events))) {
      assertThat(second.table("changes").filter("change = 'appeared'").count()).isEqualTo(10);
      second.save(kept.toString(), false);
    }
    assertSame(
        Network.load(Cli.sql(), kept.toString()),
        cli.learn("cascade-likelihood --delay exponential --edges 60", events));
  }

  @Test
  void mistakesAreExceptionsWithTheirRemedy() {
    assertThatThrownBy(() -> Edgewise.learn("glaso").fit(signals))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("Did you mean 'glasso'");
    assertThatThrownBy(() -> Edgewise.learn("glasso").option("output", "x"))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(
            () -> Edgewise.learn("glasso").fit(signals.selectExpr("v0", "double('inf') as v1")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'v1'");
    assertThatThrownBy(
            () ->
                Edgewise.learn("glasso")
                    .option("lambda", 0.01)
                    .option("tol", 1e-13)
                    .option("max-iterations", 1)
                    .option("strict", true)
                    .fit(signals))
        .isInstanceOf(IllegalStateException.class);
  }

  private static void assertSums(Dataset<Row> transformed, double[][] weights) {
    double[][] sums =
        transformed.select("neighbors").collectAsList().stream()
            .map(row -> row.<Vector>getAs(0).toArray())
            .toArray(double[][]::new);
    double[][] expected =
        org.apache.commons.math3.linear.MatrixUtils.createRealMatrix(X)
            .multiply(
                org.apache.commons.math3.linear.MatrixUtils.createRealMatrix(weights).transpose())
            .getData();
    assertThat(Samples.largestDifference(sums, expected)).isLessThan(1e-6);
  }

  @Test
  void aPipelineAndItsModelAreSavedAndLoaded() throws IOException {
    String unfitted = cli.fresh("").toString();
    String fitted = cli.fresh("").toString();
    new Pipeline()
        .setStages(
            new PipelineStage[] {
              new VectorAssembler().setInputCols(signals.columns()).setOutputCol("features"),
              new NetworkEstimator()
                  .setMethod("svarm")
                  .setOptions("lambda=0.03", "lags=2")
                  .setInputCol("features")
            })
        .save(unfitted);
    Pipeline.load(unfitted).fit(signals).save(fitted);
    PipelineModel model = PipelineModel.load(fitted);
    Result expected = cli.learn("svarm --lambda 0.03 --lags 2", file);
    NetworkModel stage = (NetworkModel) model.stages()[1];
    assertSame(stage.network(), expected);
    assertSums(model.transform(signals), expected.matrix("edges", "weight"));
    model.write().overwrite().save(fitted);
    assertSame(((NetworkModel) PipelineModel.load(fitted).stages()[1]).network(), expected);
  }

  @Test
  void nodesAreColumnsOrTheElementsOfAnArray() {
    double[][] weights = cli.learn("neighborhood", file).symmetric("edges", "weight");
    NetworkModel model = new NetworkEstimator().fit(signals);
    assertSums(model.transform(signals.select("v5", "v4", "v3", "v2", "v1", "v0")), weights);
    assertThatThrownBy(() -> model.transform(signals.drop("v2"))).hasMessageContaining("'v2'");
    Dataset<Row> arrays = signals.selectExpr("array(*) as x", "array(v0, v1) as other");
    assertSums(new NetworkEstimator().setInputCol("x").fit(arrays).transform(arrays), weights);
  }

  @Test
  void arraysGiveWhatTheCommandLineGives() throws IOException {
    SignalMatrix matrix = SignalMatrix.of(X);
    Map<String, Edges> fits =
        Map.of(
            "neighborhood",
            matrix.neighborhood(),
            "glasso",
            matrix.glasso(),
            "glasso --lambda 0.2",
            matrix.glasso(0.2),
            "svarm --lags 2 --lambda 0.03",
            matrix.svarm(2, 0.03),
            "smooth --degree 2",
            matrix.smooth(2));
    fits.forEach(
        (method, edges) -> {
          Result result = cli.learn(method, file);
          assertThat(edges.converged()).isTrue();
          assertThat(
                  Samples.largestDifference(
                      edges.matrix(),
                      edges.directed()
                          ? result.matrix("edges", "weight")
                          : result.symmetric("edges", "weight")))
              .as(method)
              .isLessThan(1e-4);
        });
    assertThat(Samples.largestDifference(matrix.correlation(), Samples.correlation(X)))
        .isLessThan(1e-14);
    assertThatThrownBy(() -> SignalMatrix.of(new double[][] {{1, 2}, {1, Double.NaN}}))
        .hasMessageContaining("row 1");
  }
}
