package dev.edgewise.jobs.workflows.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  @Test
  void itsGraphsAndScoresAreThoseOfLearnAndEvaluate() {
    Path planted = cli.run("simulate --nodes 12 --samples 400").folder();
    Result compared = cli.run("compare --input", planted, "--truth", planted);
    assertThat(compared.column("methods", "method"))
        .containsExactly("correlation", "partial-correlation", "neighborhood", "glasso", "smooth");
    assertThat(compared.manifest().get("observations")).isEmpty();
    Result alone = cli.learn("glasso", planted);
    assertThat(
            Samples.largestDifference(
                compared.matrix("graphs", "weight", "method", "glasso"),
                alone.matrix("edges", "weight")))
        .isLessThan(1e-7);
    assertThat(compared.numbers("methods", "f1")[3]).isEqualTo(cli.f1(alone, planted));
    assertThat(compared.numbers("overlap", "jaccard")[2 * 5 + 3])
        .isEqualTo(jaccard(alone, cli.learn("neighborhood", planted)));
  }

  private static double jaccard(Result one, Result other) {
    return (double) one.pairs().stream().filter(other.pairs()::contains).count()
        / Stream.concat(one.pairs().stream(), other.pairs().stream()).distinct().count();
  }

  /** Of three nodes, two have a correlation of 0.8, so the best mean R2 is two thirds of 0.64. */
  @Test
  void stabilityAndFitComeFromTheHalves() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    double[][] x =
        DoubleStream.generate(random::nextGaussian)
            .limit(8000)
            .mapToObj(
                a -> new double[] {a, 0.8 * a + 0.6 * random.nextGaussian(), random.nextGaussian()})
            .toArray(double[][]::new);
    assertThat(
            cli.run("compare --methods neighborhood --input", cli.signals(x))
                .numbers("methods", "held_out_r2")[0])
        .isCloseTo(0.64 * 2 / 3, within(0.02));
    double[][] y = Samples.correlated(2, 100, 10, 0.3);
    List<Result> halves = new ArrayList<>();
    for (int half : new int[] {0, 1}) {
      halves.add(
          cli.learn(
              "correlation",
              cli.signals(
                  IntStream.range(0, 100)
                      .filter(row -> row / 10 % 2 == half)
                      .mapToObj(row -> y[row])
                      .toArray(double[][]::new))));
    }
    assertThat(
            cli.run("compare --methods correlation --input", cli.signals(y))
                .numbers("methods", "stability")[0])
        .isEqualTo(jaccard(halves.get(0), halves.get(1)))
        .isBetween(0.1, 0.99);
  }

  @Test
  void itSaysWhatItSeesAndChoosesByIt() throws IOException {
    Result series =
        cli.run(
            "compare --input", cli.run("simulate --model var --nodes 8 --samples 400").folder());
    assertThat(series.outcome().out()).contains("autocorrelation", "svarm *");
    double[][] noise = Samples.correlated(5, 201, 3, 0);
    assertThat(
            cli.run(
                    "compare --input",
                    cli.signals(
                        IntStream.range(0, 200)
                            .mapToObj(
                                t -> new double[] {noise[t + 1][0], noise[t][0] + noise[t + 1][2]})
                            .toArray(double[][]::new)))
                .outcome()
                .out())
        .contains("follow the row before", "granger *");
    double[][] x = Samples.correlated(3, 100, 5, 0.5);
    assertThat(
            cli.run(
                    "compare --input",
                    cli.signals(
                        Samples.mapped(x, (column, value) -> value > x[0][column] ? 1.0 : 0)))
                .outcome()
                .out())
        .contains("two values", "\nising");
    Result wide =
        cli.run(
            "compare --methods correlation,partial-correlation --input",
            cli.signals(
                Samples.mapped(
                    Samples.correlated(4, 30, 40, 0.5), (column, value) -> Math.exp(2 * value))));
    assertThat(wide.outcome().out()).contains("heavy tails", "fewer samples than nodes");
    assertThat(wide.warnings()).contains("partial-correlation is left out");
  }

  @Test
  void mistakesAreRefused() throws IOException {
    assertThat(cli.refusal("compare --input", cli.signals(Samples.correlated(1, 10, 3, 0))))
        .contains("needs 20");
    assertThat(
            cli.refusal(
                "compare --input", Cli.DIGITS, "--truth", cli.file("src,dst\nr0c1,other\n")))
        .contains("'other'");
    assertThat(cli.refusal("compare --methods glaso --input", Cli.DIGITS))
        .contains("Did you mean 'glasso'");
  }

  @Test
  void aMethodWhoseMatricesDoNotFitIsLeftOut() throws IOException {
    // Spectral templates hold 30 matrices.
    int nodes = (int) Math.sqrt(Runtime.getRuntime().maxMemory() / 8.0 / 29);
    assertThat(
            cli.refusal(
                "compare --methods spectral-templates --input",
                cli.signals(Samples.correlated(1, 20, nodes, 0.1))))
        .contains("spectral-templates is left out", "dense matrices");
  }

  @Test
  void itNamesNoTableThatOnlyLearnWrites() throws IOException {
    double[][] x = Samples.correlated(1, 100, 4, 0.3);
    Arrays.stream(x).forEach(row -> row[3] = row[0]);
    Path twins = cli.signals(x);
    assertThat(cli.run("compare --methods granger --input", twins).warnings())
        .contains("could not be tested", "'learn granger' lists them")
        .doesNotContain("'untested'");
    assertThat(cli.learn("granger", twins).rows("untested")).isNotEmpty();
  }
}
