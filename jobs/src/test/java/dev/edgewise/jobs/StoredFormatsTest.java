package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.cascades.CascadeLikelihood;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.lasso.Fit;
import dev.edgewise.moments.Scatter;
import dev.edgewise.precision.Precision;
import dev.edgewise.selection.Trial;
import dev.edgewise.spark.NetworkModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a release has stored must open in every later one. The signals were a = 1, 2, 4, 5 and b =
 * 2, 1, 6, 3.
 */
class StoredFormatsTest {
  private static final Path STORED = Path.of("src/test/resources/stored").toAbsolutePath();

  /** Their correlation, less the penalty. */
  private static final double SHRUNK = 7 / Math.sqrt(10 * 14) - 0.3;

  @TempDir Path folder;

  private Result update(String fixture, String rows) throws IOException {
    Cli cli = new Cli(folder);
    return cli.run(
        "moments --format csv --input", cli.file(rows), "--update", STORED.resolve(fixture));
  }

  @Test
  void aHistoryKnowsItsFileAndItsLastRow() throws IOException {
    assertThat(update("moments-1-history", "t,a,b\n1,1,2\n2,2,1\n3,4,6\n4,5,3\n").warnings())
        .contains("same contents");
    assertThat(update("moments-1-history", "t,a,b\n5,9,0\n").numbers("vertices", "mean"))
        .containsExactly(new double[] {2, -0.5}, within(1e-14));
  }

  @Test
  void windowsGoOn() throws IOException {
    Result result = update("moments-1-windows", "t,a,b\n5,9,0\n");
    assertThat(result.numbers("vertices", "mean"))
        .containsExactly(new double[] {5, 2.5}, within(1e-14));
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(4);
  }

  /**
   * With a horizon of 3, the delays of a and b were (0, 1) and (2, 0). The cascade z had reached a
   * at time 9.
   */
  @Test
  void anOpenCascadeGoesOn() throws IOException {
    assertThat(
            update("moments-1-cascades", "cascade,node,time\nz,b,11\n").numbers("vertices", "mean"))
        .containsExactly(new double[] {2.0 / 3, 1}, within(1e-14));
  }

  @Test
  void aModelLoads() {
    NetworkModel model =
        NetworkModel.read().session(Cli.sql()).load(STORED.resolve("model-1").toString());
    double weight = 1.75 / Math.sqrt(2.5 * 3.5) - 0.1;
    assertThat(
            model
                .transform(Cli.sql().sql("select 1 as a, 10 as b"))
                .head()
                .<Vector>getAs("neighbors")
                .toArray())
        .containsExactly(new double[] {10 * weight, weight}, within(1e-9));
  }

  private static Checkpoint checkpoint(String fixture) throws IOException {
    return Checkpoint.open(
        new Storage(),
        new org.apache.hadoop.fs.Path(STORED.resolve(fixture).toUri()),
        Map.of(),
        true,
        1e9);
  }

  private static <T> T stored(Checkpoint checkpoint, String name, Codec<T> codec) {
    return checkpoint.recall(name, codec, () -> fail(name + " was not read"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"checkpoint-1/neighborhood", "checkpoint-2/neighborhood"})
  void aCheckpointHoldsSumsFitsAndResamples(String fixture) throws IOException {
    Checkpoint checkpoint = checkpoint(fixture);
    MomentsPass.Sums sums =
        stored(checkpoint, "scan in 1 tall parts", Codec.of(MomentsPass.Sums.class));
    Scatter scatter = sums.moments().scatter();
    assertThat(
            new double[] {
              sums.moments().centre().mean(1),
              scatter.entry(0, 0),
              scatter.entry(0, 1),
              scatter.entry(1, 1)
            })
        .containsExactly(new double[] {3, 10, 7, 14}, within(1e-13));
    assertThat(sums.gaps().toRecord().kept()).isEqualTo(4);
    Fit fit = stored(checkpoint.fit("selection"), "[0.3]", Codec.of(Fit.class).list()).get(0);
    assertThat(fit.coefficients().values())
        .containsExactly(new double[] {SHRUNK, SHRUNK}, within(1e-9));
    Codec<Trial.Outcome<Fit>> outcome = Codec.of(Trial.Outcome.class, Codec.of(Fit.class));
    // Two rows are perfectly correlated.
    assertThat(stored(checkpoint.fit("stability"), "resamples from 0 at [0.3]", outcome.list()))
        .hasSize(2)
        .allSatisfy(
            half ->
                assertThat(Math.abs(half.fits().get(0).coefficients().values()[0]))
                    .isCloseTo(0.7, within(1e-9)));
  }

  @Test
  void aCheckpointHoldsAPrecisionMatrix() throws IOException {
    Precision fit =
        stored(
                checkpoint("checkpoint-1/glasso").fit("selection"),
                "[0.3]",
                Codec.of(Precision.class).list())
            .get(0);
    assertThat(fit.logDeterminant()).isCloseTo(-Math.log(1 - SHRUNK * SHRUNK), within(1e-9));
  }

  /** Both nodes are counts, so the slope of a on b is optimal for a Poisson lasso. */
  @Test
  void aCheckpointHoldsAMixedModel() throws IOException {
    GlmFit fit =
        stored(
                checkpoint("checkpoint-1/mixed").fit("selection"),
                "[0.3]",
                Codec.of(GlmFit.class).list())
            .get(0);
    double total = 0;
    double tilted = 0;
    for (double b : new double[] {2, 1, 6, 3}) {
      double z = (b - 3) / Math.sqrt(3.5);
      double rate = Math.exp(fit.fit().coefficients().values()[0] * z);
      total += rate;
      tilted += rate * z;
    }
    double gradient = 1.75 / Math.sqrt(3.5) - 3 * tilted / total;
    assertThat(gradient).isCloseTo(0.3 * Math.sqrt(2.5), within(1e-6));
  }

  /** The node b followed a twice, with exponential delays of 1 and 3. */
  @Test
  void aCheckpointHoldsRates() throws IOException {
    CascadeLikelihood.Rates rates =
        stored(
                checkpoint("checkpoint-1/cascade-likelihood").fit("rates"),
                "1 of 2",
                Codec.of(CascadeLikelihood.Rates.class).list())
            .get(0);
    assertThat(rates.rates()).containsExactly(new double[] {2.0 / (1 + 3)}, within(1e-9));
    assertThat(rates.graph().targets()).containsExactly(1);
  }
}
