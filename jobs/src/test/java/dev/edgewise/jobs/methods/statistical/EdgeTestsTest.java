package dev.edgewise.jobs.methods.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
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

class EdgeTestsTest {
  private static final List<String> CHAIN = List.of("v0 v1", "v1 v2", "v2 v3", "v3 v4");

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static double[][] chain(int rows) {
    Random random = new Random(4);
    double[][] x = new double[rows][5];
    for (double[] row : x) {
      Arrays.setAll(row, j -> random.nextGaussian() + (j == 0 ? 0 : 0.7 * row[j - 1]));
    }
    return x;
  }

  @Test
  void withoutAPenaltyGlassoGivesThePartialCorrelationsAndFishersInterval() throws IOException {
    double[][] x = chain(100);
    double[][] t = Samples.inverse(Samples.correlation(x));
    Result all = cli.learn("glasso --fdr 1 --lambda 0", cli.signals(x));
    double r = -t[1][2] / Math.sqrt(t[1][1] * t[2][2]);
    assertThat(all.pairs()).hasSize(10);
    assertThat(all.symmetric("edges", "weight")[1][2]).isCloseTo(r, within(1e-10));
    // R: qt(0.975, 95)
    assertThat(all.symmetric("edges", "upper")[1][2])
        .isCloseTo(
            Math.tanh(Math.log((1 + r) / (1 - r)) / 2 + 1.985251 / Math.sqrt(94)), within(1e-6));
  }

  @Test
  void barredPairsAreNeitherTestedNorCounted() throws IOException {
    Result result =
        cli.learn(
            "neighborhood --fdr 0.01 --correction bonferroni",
            cli.signals(chain(300)),
            "--forbidden-edges",
            cli.file("src,dst\nv1,v2\nv0,v4\n"));
    assertThat(result.pairs()).containsExactly("v0 v1", "v2 v3", "v3 v4");
    double[] p = result.numbers("edges", "p_value");
    assertThat(result.numbers("edges", "q_value")[0] / p[0]).isCloseTo(8, within(1e-9));
  }

  @Test
  void storedMomentsAndAClusterGiveTheSameGraph() throws IOException {
    Path rows = cli.signals(chain(300));
    Result plain = cli.learn("neighborhood --fdr 0.001", rows);
    assertThat(plain.pairs()).isEqualTo(CHAIN);
    plain.assertSameGraph(
        cli.learn("neighborhood --fdr 0.001", cli.run("moments --input", rows).folder()), 1e-12);
    plain.assertSameGraph(cli.learnAsOnACluster("neighborhood --fdr 0.001", rows), 1e-12);
  }

  @Test
  void autocorrelatedRowsCountForLess() throws IOException {
    Random random = new Random(6);
    double[][] x = new double[500][20];
    for (int t = 1; t < x.length; t++) {
      Arrays.setAll(x[t], j -> random.nextGaussian());
      Vectors.addScaled(0.9, x[t - 1], x[t], 0, 20);
    }
    Path rows = cli.signals(x);
    assertThat(cli.learn("glasso --fdr 0.05", rows).pairs()).isEmpty();
    assertThat(cli.learn("glasso --fdr 0.05 --assume independent", rows).pairs())
        .hasSizeGreaterThan(20);
  }

  /** For two binary nodes the coupling is a quarter of the log odds ratio, with Woolf's error. */
  @Test
  void isingGivesTheOddsRatioOfATable() throws IOException {
    int[] cells = {300, 100, 150, 450};
    double[][] x =
        IntStream.range(0, 1000)
            .map(row -> row < 300 ? 0 : row < 400 ? 1 : row < 550 ? 2 : 3)
            .mapToObj(cell -> new double[] {cell >> 1, cell & 1})
            .toArray(double[][]::new);
    Result result = cli.learnAsOnACluster("ising --fdr 0.05 --assume independent", cli.signals(x));
    double error = Math.sqrt(Arrays.stream(cells).mapToDouble(count -> 1.0 / count).sum());
    assertThat(result.numbers("edges", "weight")[0]).isCloseTo(Math.log(9) / 4, within(1e-3));
    assertThat(result.numbers("edges", "lower")[0])
        .isCloseTo((Math.log(9) - 1.96 * error) / 4, within(1e-3));
  }

  @Test
  void mixedWeightsAreThoseOfTheUnpenalisedFit() throws IOException {
    Path rows =
        cli.signals(
            Arrays.stream(chain(500))
                .map(
                    row ->
                        new double[] {
                          row[0] > 0 ? 1 : 0, 9 * row[1], Math.floor(Math.exp(0.5 + row[2] / 2))
                        })
                .toArray(double[][]::new));
    cli.learn("mixed --fdr 1 --lambda 0", rows)
        .assertSameGraph(cli.learn("mixed --lambda 0", rows), 1e-3);
  }

  @Test
  void eachPeriodIsTestedAlone() throws IOException {
    double[][] x = chain(600);
    double[][] labelled = new double[600][];
    Arrays.setAll(
        labelled, t -> new double[] {t < 300 ? 1 : 2, x[t][0], x[t < 300 ? t : t - 300][1]});
    Result result =
        cli.learn(
            "neighborhood --fdr 0.001 --period-column day",
            cli.file(Tables.csv(List.of("day", "a", "b"), labelled)));
    assertThat(result.column("edges", "period")).containsExactly("1.0");
  }

  @Test
  void copiesOfANodeAndACoarsePilotAreWarnedOf() throws IOException {
    double[][] x = chain(200);
    assertThat(cli.learn("glasso --fdr 0.05 --lambda 0.9", cli.signals(x)).warnings())
        .contains("may miss");
    Arrays.stream(x).forEach(row -> row[4] = row[3]);
    Result result = cli.learn("glasso --fdr 0.001", cli.signals(x));
    assertThat(result.pairs()).containsExactly("v0 v1", "v1 v2", "v3 v4");
    assertThat(result.warnings()).contains("could not be tested");
  }

  @ParameterizedTest
  @CsvSource({
    "glasso --fdr 0.1 --edges 3, with --edges",
    "glasso --fdr 0.1 --select cv, with --select",
    "glasso --fdr 0.1 --ebic-gamma 1, with --ebic-gamma",
    "glasso --fdr 0.1 --missing pairwise, does not apply to --fdr",
    "glasso --correction by, applies only to --fdr",
    "ising --fdr 0.1 --missing mean, does not apply to --fdr",
    "svarm --fdr 0.1 --structural, with --structural",
    "svarm --fdr 0.1 --family poisson, with --family poisson",
    "sem --fdr 0.1, needs an exogenous input"
  })
  void refusesWhatDoesNotGoWithTests(String command, String reason) throws IOException {
    assertThat(cli.refusal("learn " + command + " --input", cli.signals(chain(50))))
        .contains(reason);
  }
}
