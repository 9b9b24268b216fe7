package dev.edgewise.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.edgewise.jobs.Cli;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.VectorSlicer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Params of the pipeline stages, and what they store. */
class StagesTest {
  @TempDir static Path folder;
  private static Cli cli;
  private static Path file;
  private static Dataset<Row> signals;

  @BeforeAll
  static void prepare() throws IOException {
    cli = new Cli(folder);
    file = cli.signals(Samples.correlated(1, 150, 6, 0.5));
    signals = LibraryTest.read(file);
  }

  @Test
  void paramsAreExplainedCopiedAndSaved() throws IOException {
    NetworkEstimator estimator =
        new NetworkEstimator()
            .setOptions("edges=1", "rule=and")
            .setLambda(0.5)
            .setExclude("v5")
            .setSeed(3)
            .setNoReport(true)
            .setMaxIterations(900);
    assertThat(estimator.explainParams()).contains("lambda: For neighborhood, ", "(current: 0.5)");
    String saved = cli.fresh("").toString();
    estimator.copy(ParamMap.empty().put(estimator.lambda().w(0.1))).save(saved);
    NetworkEstimator.load(saved).fit(signals).write().overwrite().save(saved);
    NetworkModel model = NetworkModel.load(saved);
    assertThat(model.getOrDefault(model.lambda())).isEqualTo(0.1);
    LibraryTest.assertSame(
        model.network(), cli.learn("neighborhood --lambda 0.1 --rule and --exclude v5", file));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> estimator.setMethod("knn").fit(signals))
        .withMessageContaining("is not an option of 'edgewise learn knn'");
  }

  @Test
  void crossValidationTunesLambda() {
    NetworkEstimator estimator = new NetworkEstimator().setNoReport(true);
    CrossValidatorModel tuned =
        new CrossValidator()
            .setEstimator(
                new Pipeline()
                    .setStages(
                        new PipelineStage[] {
                          estimator,
                          new VectorSlicer()
                              .setInputCol("neighbors")
                              .setIndices(new int[] {2})
                              .setOutputCol("features"),
                          new LinearRegression().setLabelCol("v2")
                        }))
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(estimator.lambda(), new double[] {5, 0.1}).build())
            .setEvaluator(new RegressionEvaluator().setLabelCol("v2"))
            .setNumFolds(2)
            .setSeed(1)
            .fit(signals);
    NetworkModel best = (NetworkModel) ((PipelineModel) tuned.bestModel()).stages()[0];
    assertThat(best.network().diagnostics().parameters()).containsEntry("lambda", "0.1");
  }

  @Test
  void onlyTheNeededColumnsAreEvaluated() {
    Dataset<Row> rows =
        signals.selectExpr(
            "array(*) as x",
            "monotonically_increasing_id() as `the.step`",
            "cast(raise_error('read for nothing') as double) as other");
    NetworkEstimator estimator =
        new NetworkEstimator().setMethod("svarm").setInputCol("x").setTimeColumn("the.step");
    assertThat(estimator.fit(rows).network().vertices().count()).isEqualTo(6);
  }

  @Test
  void covariatesAreKeptBesideAVector() {
    Dataset<Row> rows =
        signals.selectExpr(
            "array(*) as x",
            "monotonically_increasing_id() % 3 as batch",
            "sin(monotonically_increasing_id()) as age");
    Network found =
        new NetworkEstimator()
            .setInputCol("x")
            .setCovariates("batch:category", "age")
            .fit(rows)
            .network();
    Network expected = Edgewise.neighborhood().covariates("batch:category", "age").fit(rows);
    assertThat(found.edges().collectAsList())
        .isNotEmpty()
        .isEqualTo(expected.edges().collectAsList());
  }

  @Test
  void aSmallModelNeedsNoFolder() throws IOException {
    Path scratch = cli.fresh("");
    Path saved = cli.fresh("");
    new NetworkEstimator().setScratch(scratch.toString()).fit(signals).save(saved.toString());
    NetworkModel model = NetworkModel.load(saved.toString());
    assertThat(model.network().folder()).isEmpty();
    model.write().overwrite().save(saved.toString());
    assertThat(scratch).doesNotExist();
    assertThat(saved.resolve("result/report.html")).isNotEmptyFile();
    LibraryTest.assertSameTables(
        model.network(), Network.load(Cli.sql(), saved.resolve("result").toString()));
  }

  @Test
  void aLargeModelIsCopiedToItsScratchFolder() throws IOException {
    Path scratch = cli.fresh("");
    Path saved = cli.fresh("");
    new NetworkEstimator().setScratch(scratch.toString()).fit(signals).save(saved.toString());
    Files.write(saved.resolve("result/report.html"), new byte[9 << 20], StandardOpenOption.APPEND);
    NetworkModel model = NetworkModel.load(saved.toString());
    assertThat(scratch).isNotEmptyDirectory();
    model.write().overwrite().save(saved.toString());
    LibraryTest.assertSame(model.network(), cli.learn("neighborhood", file));
    model.network().close();
    assertThat(scratch).isEmptyDirectory();
  }
}
