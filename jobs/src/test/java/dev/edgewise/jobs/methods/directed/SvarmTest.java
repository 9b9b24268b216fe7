package dev.edgewise.jobs.methods.directed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SvarmTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /** Noise in which one node drives another after a lag. */
  static double[][] driven(long seed, int rows, int nodes, int cause, int effect, int lag) {
    Random random = new Random(seed);
    double[][] x =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(nodes).toArray())
            .limit(rows)
            .toArray(double[][]::new);
    IntStream.range(lag, rows).forEach(t -> x[t][effect] -= 0.7 * x[t - lag][cause]);
    return x;
  }

  private static double violation(
      Result result, double[][] windows, int nodes, boolean structural, double penalty) {
    double[][] s = Samples.correlation(windows);
    List<double[][]> byLag =
        IntStream.range(0, s.length / nodes)
            .mapToObj(lag -> result.matrix("coefficients", "coefficient", "lag", "" + lag))
            .toList();
    double worst = 0;
    for (int i = 0; i < nodes; i++) {
      int target = i;
      double[] b =
          IntStream.range(0, s.length)
              .mapToDouble(k -> byLag.get(k / nodes)[target][k % nodes])
              .toArray();
      for (int k = 0; k < s.length; k++) {
        boolean predictor = k != i && (structural || k >= nodes);
        worst =
            Math.max(
                worst,
                predictor
                    ? Tables.violation(Vectors.dot(s[k], b, 0, b.length) - s[i][k], b[k], penalty)
                    : Math.abs(b[k]));
      }
    }
    return worst;
  }

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "true, true"})
  void optimalOverFilesSegmentsAndGapsInAnyRowOrder(boolean shuffled, boolean structural)
      throws IOException {
    double[][] x = driven(111, 6000, 9, 0, 1, 2);
    x[1000][4] = Double.NaN;
    List<String> lines =
        new ArrayList<>(
            IntStream.range(0, 6000)
                .mapToObj(
                    t ->
                        (t < 5000 ? "a," : "b,")
                            + LocalDate.ofEpochDay(t % 5000)
                            + ","
                            + Tables.line(x[t]))
                .toList());
    if (shuffled) {
      Collections.shuffle(lines, new Random(111));
    }
    Path input = Files.createDirectory(cli.fresh(""));
    int[] cuts = {0, 1700, 1701, 6000};
    for (int file = 0; file < 3; file++) {
      Files.write(
          input.resolve(file + ".csv"),
          Stream.concat(
                  Stream.of("run,day," + String.join(",", Tables.names(9))),
                  lines.subList(cuts[file], cuts[file + 1]).stream())
              .toList());
    }
    Result result =
        cli.learn(
            "svarm --lags 3 --lambda 0.01 --tol 1e-10 --segment-column RUN --time-column day"
                + " --structural="
                + structural,
            input);
    double[][] windows =
        Stream.of(new int[] {0, 1000}, new int[] {1001, 5000}, new int[] {5000, 6000})
            .flatMap(
                run -> Arrays.stream(Samples.windows(Arrays.copyOfRange(x, run[0], run[1]), 3)))
            .toArray(double[][]::new);
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(windows.length);
    assertThat(violation(result, windows, 9, structural, 0.01)).isLessThan(1e-9);
    assertThat(result.outcome().err().contains("so they are sorted")).isEqualTo(shuffled);
    assertThat(result.warnings()).contains("dropped 1 of").doesNotContain("uneven");
    double norm =
        Math.sqrt(
            result.rows("coefficients").stream()
                .filter(row -> row.get("src").equals("v0") && row.get("dst").equals("v1"))
                .mapToDouble(row -> Math.pow(Double.parseDouble(row.get("coefficient")), 2))
                .sum());
    assertThat(result.matrix("edges", "weight", "lag", "2")[1][0]).isCloseTo(-norm, within(1e-14));
    assertThat(result.rows("edges"))
        .extracting(edge -> Set.copyOf(List.of(edge.get("src"), edge.get("dst"))))
        .allMatch(ends -> ends.size() == 2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "svarm --edges 1",
        "svarm --penalty group --lags 2 --edges 1",
        "svarm --plan wide --edges 1",
        "granger --edges 1",
        "granger --pairwise --fdr 1e-6"
      })
  void swappingCauseAndEffectSwapsSrcAndDst(String method) throws IOException {
    assertThat(cli.learn(method, cli.signals(driven(112, 400, 4, 1, 3, 1))).rows("edges"))
        .extracting(edge -> edge.get("src") + edge.get("dst"))
        .containsExactly("v1v3");
    Result swapped = cli.learn(method, cli.signals(driven(112, 400, 4, 3, 1, 1)));
    assertThat(swapped.rows("edges"))
        .extracting(edge -> edge.get("src") + edge.get("dst"))
        .containsExactly("v3v1");
    assertThat(swapped.column("vertices", "out_degree")).containsExactly("0", "0", "0", "1");
    assertThat(swapped.manifest().get("directed").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"svarm", "svarm --penalty group", "granger"})
  void findsThePlantedLagsAndEdges(String method) {
    Path planted = cli.run("simulate --model var --nodes 30 --samples 3000 --lags 3").folder();
    Result result = cli.learn(method + " --lags auto", planted);
    assertThat(result.manifest().at("/parameters/lags").asInt()).isEqualTo(3);
    assertThat(result.rows("lags")).hasSize(5);
    assertThat(
            cli.run("evaluate --input", result.folder(), "--truth", planted)
                .numbers("metrics", "f1")[0])
        .isGreaterThan(0.9);
  }

  @Test
  void crossValidationIsTheSameForAnyFormatAndRowOrder() throws IOException {
    Result planted =
        cli.run("simulate --model var --nodes 12 --samples 4000 --lags 2 --format csv,parquet");
    String method = "svarm --lags 2 --select cv --folds 3";
    Result fromText = cli.learn(method, planted.folder().resolve("signals.csv"));
    List<String> lines = Files.readAllLines(planted.folder().resolve("signals.csv"));
    Path reversed =
        cli.file(
            IntStream.range(0, lines.size())
                .mapToObj(
                    k -> k == 0 ? "t," + lines.get(0) : -k + "," + lines.get(lines.size() - k))
                .collect(Collectors.joining("\n")));
    for (Result other :
        List.of(
            cli.learn(method, planted.folder().resolve("signals")),
            cli.learn(method + " --time-column t", reversed))) {
      assertThat(other.numbers("path", "score"))
          .containsExactly(fromText.numbers("path", "score"), within(1e-10));
    }
    assertThat(fromText.outcome().out()).contains("chosen by cross-validation");
    assertThat(
            cli.run("evaluate --input", fromText.folder(), "--truth", planted.folder())
                .numbers("metrics", "average_precision")[0])
        .isGreaterThan(0.99);
  }

  @Test
  void theAndRuleNeedsEveryLag() throws IOException {
    double[][] x = driven(113, 500, 3, 0, 1, 1);
    IntStream.range(2, 500).forEach(t -> x[t][2] += x[t - 1][0] + x[t - 2][0]);
    assertThat(
            cli.learn("svarm --lags 2 --lambda 0.3 --rule and", cli.signals(x))
                .column("edges", "dst"))
        .containsExactly("v2");
  }

  @Test
  void randomWalksAreFlaggedAndDifferencedOnRequest() throws IOException {
    double[][] steps = driven(114, 800, 3, 0, 1, 1);
    double[][] levels = new double[801][3];
    IntStream.range(0, 2400)
        .forEach(k -> levels[k / 3 + 1][k % 3] = levels[k / 3][k % 3] + steps[k / 3][k % 3] / 100);
    Path prices =
        cli.signals(
            Arrays.stream(levels)
                .map(row -> Arrays.stream(row).map(Math::exp).toArray())
                .toArray(double[][]::new));
    assertThat(cli.learn("svarm", cli.signals(levels)).warnings())
        .contains("random walks", "--transform diff");
    for (Result result :
        List.of(
            cli.learn("svarm --lambda 0.02 --transform diff", cli.signals(levels)),
            cli.learn("svarm --lambda 0.02 --transform log-diff", prices))) {
      assertThat(violation(result, Samples.windows(steps, 1), 3, false, 0.02)).isLessThan(1e-8);
      assertThat(result.warnings()).isEqualTo("[]");
    }
  }

  @Test
  void unevenStepsAreFlaggedButMonthsAreEven() throws IOException {
    String table = "t,a,b\n2024-01,1,2\n2024-02,3,1\n2024-03,2,2\n2024-04,5,3\n";
    assertThat(cli.learn("svarm --time-column t", cli.file(table)).warnings())
        .doesNotContain("uneven");
    assertThat(cli.learn("svarm --time-column t", cli.file(table + "2024-06,1,1\n")).warnings())
        .contains("uneven, from 29 to 61 days");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "--time-column t # t,a,b/2,1,2/1,2,1/3,3,3/2,4,4 # two rows have the time 2",
        "--time-column t # t,a,b/1,1,2/2024-01-01,2,1/3,3,3 # mixes numbers and dates",
        "--time-column t # t,a,b/1,1,2/,2,1/3,3,3 # line 3: the row has no time",
        "--time-column t # t,a,b/soon,1,2 # line 2, column 't': 'soon' is not a time",
        "--time-column day # t,a,b/1,1,2 # no column 'day'",
        "--transform log # a,b/1,2/2,0 # line 3, column 'b': 0 has no logarithm",
        "--missing error # a,b/1,2/2, # line 3, column 'b'",
        "--lags 4 # a,b/1,2/2,1/3,3/4,5 # The largest lag that would work is 2",
        "--lags 0 # a,b/1,2 # --lags must be auto or from 1",
        "--max-lags 3 # a,b/1,2 # only to --lags auto",
        "--folds 3 # a,b/1,2 # only to --select cv",
        "--penalty group --rule and # a,b/1,2 # --rule does not apply"
      })
  void badSeriesAreRefused(String options, String table, String message) throws IOException {
    assertThat(
            cli.refusal("learn svarm " + options + " --input", cli.file(table.replace('/', '\n'))))
        .contains(message);
  }

  @Test
  void segmentsWithTheirOwnLevelsAreFlagged() throws IOException {
    double[][] x = driven(115, 400, 2, 0, 1, 1);
    for (int shift : new int[] {0, 2}) {
      Path panel =
          cli.file(
              "who,a,b\n"
                  + IntStream.range(0, 400)
                      .mapToObj(
                          t ->
                              "s"
                                  + t / 100
                                  + ","
                                  + (x[t][0] + shift * (t / 100))
                                  + ","
                                  + x[t][1]
                                  + "\n")
                      .collect(Collectors.joining()));
      assertThat(
              cli.learn("granger --segment-column who", panel)
                  .warnings()
                  .contains("different mean levels of 'a'."))
          .isEqualTo(shift > 0);
    }
  }

  @Test
  void datesThatDoNotRiseAreNotTakenInFileOrderSilently() throws IOException {
    assertThat(
            cli.refusal(
                "learn svarm --input",
                cli.file("day,a,b\n2024-03-03,1,2\n2024-03-02,3,1\n2024-03-01,2,2\n")))
        .contains("newest to oldest", "--time-column 'day'");
    assertThat(
            cli.learn(
                    "svarm", cli.file("day,a,b\n2024-03-02,1,2\n2024-03-01,3,1\n2024-03-03,2,2\n"))
                .warnings())
        .contains("do not rise");
    assertThat(
            cli.learn(
                    "svarm", cli.file("day,a,b\n2024-03-01,1,2\n2024-03-02,3,1\n2024-03-03,2,2\n"))
                .warnings())
        .doesNotContain("do not rise");
  }

  @Test
  void aStrongEffectKeepsMostOfItsSizeByDefault() throws IOException {
    assertThat(
            cli.learn("svarm --standardize false", cli.signals(driven(116, 5000, 3, 0, 1, 1)))
                .matrix("edges", "weight")[1][0])
        .isCloseTo(-0.7, within(0.08));
  }
}
