package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Graphs that a hidden driver or chance would give. */
class FactorsTest {
  private static final int NODES = 20;
  private static final List<String> CHAIN =
      IntStream.range(1, NODES).mapToObj(i -> "v" + (i - 1) + " v" + i).toList();

  @TempDir Path folder;
  private Cli cli;
  private Path driven;

  @BeforeEach
  void prepare() throws IOException {
    cli = new Cli(folder);
    driven = cli.signals(Samples.correlated(3, 800, NODES, 2));
  }

  private static List<String> findings(Result result) {
    return result.manifest().get("diagnostics").findValuesAsText("code");
  }

  private static void assertChain(Result result) {
    assertThat(result.pairs()).containsAll(CHAIN).hasSizeLessThanOrEqualTo(CHAIN.size() + 2);
    assertThat(result.manifest().at("/parameters/factors").asText()).isEqualTo("1");
    assertThat(result.warnings()).doesNotContain("drive them all");
    assertThat(Arrays.stream(result.numbers("loadings", "loading")).boxed())
        .hasSize(NODES)
        .allMatch(loading -> Math.abs(loading - 2) < 0.3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "glasso --factors auto",
        "neighborhood --prepare auto",
        "partial-correlation --factors 1",
        "correlation --factors 1 --measure spearman --edges 19"
      })
  void theChainUnderADriverIsFound(String method) {
    assertChain(cli.learn(method, driven));
  }

  @Test
  void storedMomentsAreToldTheRemedyAndTakeIt() {
    Path stored = cli.run("moments --input", driven).folder();
    assertThat(cli.learn("neighborhood", stored).warnings()).contains("Add --factors auto");
    assertChain(cli.learn("neighborhood --factors auto", stored));
  }

  @Test
  void resamplesLoseTheDriverToo() {
    Result result = cli.learnAsOnACluster("glasso --factors 1 --lambda 0.5 --stability 4", driven);
    assertThat(result.pairs()).containsExactlyInAnyOrderElementsOf(CHAIN);
    assertThat(Arrays.stream(result.numbers("edges", "stability")).average().orElseThrow())
        .isGreaterThan(0.9);
  }

  @Test
  void eachPeriodHasItsOwnFactors() throws IOException {
    double[][] x = Samples.correlated(3, 1000, NODES, 2);
    System.arraycopy(Samples.correlated(4, 500, NODES, 0), 0, x, 0, 500);
    Result result = cli.learn("neighborhood --factors auto --period-length 500", cli.signals(x));
    assertThat(result.numbers("periods", "factors")).containsExactly(0, 1);
    assertThat(result.rows("loadings")).hasSize(NODES);
  }

  @Test
  void withoutADriverNothingChanges() throws IOException {
    Path plain = cli.signals(Samples.correlated(3, 800, NODES, 0));
    cli.learn("glasso --factors auto", plain).assertSameGraph(cli.learn("glasso", plain), 1e-12);
  }

  @ParameterizedTest
  @CsvSource({
    "svarm --factors 1, does not apply to a time series method",
    "mixed --factors 1, may be categories",
    "correlation --measure jaccard --factors 1, jaccard",
    "glasso --factors 1 --period-length 400 --eta 1, coupled periods",
    "glasso --factors 1 --lambda 0, above 0",
    "glasso --factors 10, at most 9",
    "glasso --factors some, or auto"
  })
  void whatCannotBeDoneIsRefused(String method, String message) {
    assertThat(cli.refusal("learn " + method + " --input", driven)).contains(message);
  }

  @Test
  void theRemedyIsLeftOutWhereItDoesNotApply() {
    assertThat(
            findings(cli.learn("correlation --measure mutual-information --prepare auto", driven)))
        .containsExactly("common-driver");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "smooth",
        "smooth --standardize true",
        "knn",
        "edge-selection",
        "factor-analysis",
        "laplacian-gmrf",
        "deconvolution --edges 20"
      })
  void onlyAGraphFromNoiseIsCalledChance(String method) throws IOException {
    Random random = new Random(1);
    double[][] noise =
        Samples.mapped(
            new double[200][NODES], (j, zero) -> j % 5 + (1 + j % 3) * random.nextGaussian());
    assertThat(findings(cli.learn(method, cli.signals(noise)))).containsExactly("chance");
    assertThat(findings(cli.learn(method, cli.signals(Samples.correlated(1, 200, NODES, 0)))))
        .isEmpty();
  }

  @Test
  void aCommonModeIsNoFindingForSmoothSignals() {
    assertThat(findings(cli.learn("smooth", driven))).isEmpty();
  }
}
