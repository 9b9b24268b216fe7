package dev.edgewise.jobs.methods.directed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrangerTest {
  private static final String MACRO =
      "granger --time-column quarter --transform log-diff --columns realgdp,realcons,realinv --lags"
          + " 2 --fdr 1";

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /**
   * From statsmodels 0.13, with x the log differences of the three columns. Pairwise: {@code
   * grangercausalitytests(x[[dst, src]], [2])[2][0]["ssr_ftest"]}. Otherwise {@code compare_f_test}
   * of dst's OLS on a constant and two lags of all, against that without src.
   */
  @ParameterizedTest
  @CsvSource({
    "true, realcons, realgdp, 19.0353175694, 2.80761491484e-08",
    "false, realcons, realgdp, 16.9719387291, 1.62236247409e-07",
    "true, realinv, realcons, 1.03113214891, 0.358539010273",
    "false, realinv, realcons, 1.37801964242, 0.254546115078",
    "true, realgdp, realinv, 11.2363890095, 2.40655970451e-05",
    "false, realgdp, realinv, 2.51042385738, 0.08388358565"
  })
  void agreesWithStatsmodels(
      boolean pairwise, String source, String target, double statistic, double pValue) {
    Result result =
        cli.learn(
            MACRO + " --assume independent --pairwise=" + pairwise,
            Cli.PROJECT.resolve("notebooks-free-samples/us-macro.csv"));
    Map<String, String> edge =
        result.rows("edges").stream()
            .filter(row -> row.get("src").equals(source) && row.get("dst").equals(target))
            .findFirst()
            .orElseThrow();
    assertThat(Double.parseDouble(edge.get("statistic")))
        .isCloseTo(statistic, withinPercentage(1e-8));
    assertThat(Double.parseDouble(edge.get("p_value"))).isCloseTo(pValue, withinPercentage(1e-7));
    assertThat(result.rows("edges")).hasSize(6);
  }

  @Test
  void keepsExactlyThePairsWithinTheRate() {
    Path planted = cli.run("simulate --model var --nodes 15 --samples 150").folder();
    List<Map<String, String>> all = cli.learn("granger --fdr 1", planted).rows("edges");
    double[] sorted =
        all.stream()
            .mapToDouble(edge -> Double.parseDouble(edge.get("p_value")))
            .sorted()
            .toArray();
    double cut =
        IntStream.range(0, 210)
            .filter(k -> sorted[k] <= 0.1 * (k + 1) / 210)
            .mapToDouble(k -> sorted[k])
            .max()
            .orElseThrow();
    assertThat(cli.learn("granger --fdr 0.1", planted).rows("edges"))
        .isEqualTo(
            all.stream().filter(edge -> Double.parseDouble(edge.get("p_value")) <= cut).toList());
  }

  @Test
  void bonferroniDividesTheLevelAmongThePairs() {
    Path planted = cli.run("simulate --model var --nodes 15 --samples 150").folder();
    double[] all = cli.learn("granger --fdr 1", planted).numbers("edges", "p_value");
    assertThat(
            cli.learn("granger --fdr 0.1 --correction bonferroni", planted)
                .numbers("edges", "p_value"))
        .isNotEmpty()
        .containsExactly(Arrays.stream(all).filter(p -> p <= 0.1 / 210).toArray());
  }

  @Test
  void untestablePairsAreListedAndTheRestGoOn() throws IOException {
    double[][] x = SvarmTest.driven(121, 300, 5, 0, 1, 1);
    Arrays.stream(x)
        .forEach(
            row -> {
              row[3] = 2 * row[2];
              row[4] = 1;
            });
    Result result = cli.learn("granger --fdr 1e-4", cli.signals(x));
    assertThat(result.column("edges", "dst")).containsExactly("v1");
    assertThat(result.rows("untested"))
        .hasSize(14)
        .contains(
            Map.of("src", "v2", "dst", "v0", "reason", "collinear"),
            Map.of("src", "v0", "dst", "v4", "reason", "constant"));
    assertThat(result.warnings()).contains("14 pairs could not be tested");
  }

  @Test
  void tooFewRowsNameTheLargestLagThatWorks() throws IOException {
    Path signals = cli.signals(SvarmTest.driven(122, 35, 10, 0, 1, 1));
    assertThat(cli.refusal("learn granger --lags 6 --input", signals))
        .contains("largest lag that would work is 3");
    assertThat(cli.learn("granger --lags 3 --fdr 1", signals).rows("edges")).hasSize(90);
    assertThat(cli.refusal("learn granger --lags 4 --input", signals)).contains("is 3");
    assertThat(
            cli.refusal(
                "learn granger --input", cli.signals(SvarmTest.driven(122, 12, 10, 0, 1, 1))))
        .contains("No lag would work", "--pairwise");
  }
}
