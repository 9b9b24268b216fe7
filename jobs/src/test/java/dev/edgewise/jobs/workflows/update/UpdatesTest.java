package dev.edgewise.jobs.workflows.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UpdatesTest {
  private static final double[][] X =
      Samples.mapped(Samples.correlated(1, 120, 5, 0.5), (column, value) -> value + 1e6);

  @TempDir Path folder;
  private Cli cli;
  private Path stored;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
    stored = cli.fresh("");
  }

  private Path rows(int from, int to) throws IOException {
    return cli.signals(Arrays.copyOfRange(X, from, to));
  }

  private Result update(String options, Path input) {
    return Cli.into(
        stored,
        "moments --overwrite --format csv " + options + " --input",
        input,
        "--update",
        stored);
  }

  private static void assertCovariance(Result result, double[][] rows) {
    assertThat(result.manifest().get("samples").asInt()).isEqualTo(rows.length);
    assertThat(Samples.largestDifference(result.square("covariance"), Samples.covariance(rows)))
        .isLessThan(1e-9);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide"})
  void daysAddUpOnceHoweverTheyAreRepeatedCopiedOrOrdered(String plan) throws IOException {
    String options = "--write covariance --plan " + plan;
    Path days = Files.createDirectory(cli.fresh(""));
    Path first = Files.move(rows(0, 50), days.resolve("1.csv"));
    update(options, first);
    assertCovariance(update(options, first), Arrays.copyOf(X, 50));
    assertThat(update(options, Files.copy(first, cli.fresh(".csv"))).warnings())
        .contains("same contents");
    Files.move(rows(50, 51), days.resolve("2.csv"));
    assertCovariance(update(options, days), Arrays.copyOf(X, 51));
    assertCovariance(update(options, cli.file("v0,v1,v2,v3,v4\n")), Arrays.copyOf(X, 51));
    Path reversed =
        cli.file(
            Tables.csv(
                List.of("v4", "v3", "v2", "v1", "v0"),
                Arrays.stream(X, 51, 120)
                    .map(row -> new double[] {row[4], row[3], row[2], row[1], row[0]})
                    .toArray(double[][]::new)));
    assertCovariance(update("--write covariance", reversed), X);
  }

  @Test
  void forgettingHalvesTheWeightOnceADay() throws IOException {
    update("", rows(0, 60));
    Path second = rows(60, 120);
    update("--forgetting 0.5", second);
    Result retried = update("--forgetting 0.5 --write covariance", second);
    double[][] doubled =
        Stream.concat(Arrays.stream(X), Arrays.stream(X, 60, 120)).toArray(double[][]::new);
    assertThat(Samples.largestDifference(retried.square("covariance"), Samples.covariance(doubled)))
        .isLessThan(1e-9);
    assertThat(retried.manifest().get("samples").asInt()).isEqualTo(90 * 90 / 75);
    assertCovariance(
        update("--forgetting 0 --write covariance", rows(10, 40)), Arrays.copyOfRange(X, 10, 40));
  }

  @Test
  void differencesCrossTheBorder() throws IOException {
    update("--transform diff", rows(0, 70));
    assertCovariance(
        update("--write covariance", rows(70, 120)),
        IntStream.range(1, 120)
            .mapToObj(t -> IntStream.range(0, 5).mapToDouble(i -> X[t][i] - X[t - 1][i]).toArray())
            .toArray(double[][]::new));
  }

  /** Two recordings take turns, one value is missing, and one day is shorter than the lags. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "--exclude t,s",
        "--time-column t --segment-column s",
        "--exclude t --segment-column s --transform diff"
      })
  void lagsCrossTheBorder(String options) throws IOException {
    Path days = Files.createDirectory(cli.fresh(""));
    int[] cuts = {0, 50, 51, 54, 120};
    for (int day = 0; day < 4; day++) {
      Path file =
          Files.writeString(
              days.resolve(day + ".csv"),
              IntStream.range(cuts[day], cuts[day + 1])
                  .mapToObj(t -> t + "," + t % 2 + "," + (t == 48 ? ",1,1,1,1" : Tables.line(X[t])))
                  .collect(Collectors.joining("\n", "t,s,v0,v1,v2,v3,v4\n", "\n")));
      update(day == 0 ? "--lags 3 " + options : "", file);
    }
    for (String method : List.of("svarm --lambda 0.02 --tol 1e-10", "granger --fdr 0.999 ")) {
      Result whole = cli.learn(method + " --lags 3 " + options, days);
      Result updated = cli.learn(method, stored);
      updated.assertSameGraph(whole, 1e-7);
      assertThat(updated.manifest().get("samples")).isEqualTo(whole.manifest().get("samples"));
    }
    assertThat(cli.refusal("learn glasso --input", stored)).contains("a time series");
    assertThat(cli.refusal("learn svarm --lags 4 --input", stored)).contains("3");
  }

  @Test
  void rowsThatGoBackInTimeAreRefused() throws IOException {
    update("--lags 1 --time-column t", cli.file("t,a,b\n1,1,2\n2,3,1\n3,2,7\n4,5,5\n"));
    assertThat(
            cli.refusal("moments --input", cli.file("t,a,b\n4,5,5\n5,1,1\n"), "--update", stored))
        .contains("already reach to 4");
  }

  @Test
  void cascadesCrossTheBorderAndReachNewNodes() throws IOException {
    SplittableRandom random = new SplittableRandom(2);
    List<List<String>> days =
        Stream.<List<String>>generate(() -> new ArrayList<>(List.of("cascade,node,time")))
            .limit(4)
            .toList();
    for (int cascade = 0; cascade < 200; cascade++) {
      double time = random.nextDouble(30);
      for (int node = random.nextInt(3);
          node < (time < 12 ? 6 : 8);
          node += 1 + random.nextInt(2), time += random.nextDouble(2)) {
        days.get(Math.min(3, (int) time / 10)).add("c" + cascade + ",n" + node + "," + time);
      }
    }
    Path all = Files.createDirectory(cli.fresh(""));
    for (int day = 0; day < days.size(); day++) {
      Path file = Files.write(all.resolve(day + ".csv"), days.get(day));
      update("--cascades --horizon 4", file);
      update("", file);
    }
    Result updated = cli.learn("cascade-sem --lambda 0.05 --tol 1e-10", stored);
    Result whole = cli.learn("cascade-sem --lambda 0.05 --tol 1e-10 --horizon 4", all);
    assertThat(updated.manifest().get("samples").asInt()).isEqualTo(200);
    assertThat(updated.pairs()).isNotEmpty().containsExactlyInAnyOrderElementsOf(whole.pairs());
    assertThat(Arrays.stream(updated.numbers("edges", "weight")).sorted().toArray())
        .containsExactly(
            Arrays.stream(whole.numbers("edges", "weight")).sorted().toArray(), within(1e-8));
  }

  @Test
  void whatWouldCountTwiceOrMeanSomethingElseIsRefused() throws IOException {
    Path day = rows(0, 50);
    update("", day);
    Path other = rows(50, 120);
    assertThat(cli.refusal("moments --transform log --input", other, "--update", stored))
        .contains("an update must be too");
    assertThat(cli.refusal("moments --lags 1 --input", other, "--update", stored))
        .contains("without --lags");
    assertThat(cli.refusal("moments --missing mean --input", other, "--update", stored))
        .contains("all rows at once");
    assertThat(cli.refusal("moments --exclude v2 --input", other, "--update", stored))
        .contains("lacks numbers for 'v2'");
    assertThat(cli.refusal("moments --input", other, "--update", cli.fresh("")))
        .contains("not a folder that 'moments' wrote");
    assertThat(cli.refusal("moments --forgetting 0.5 --input", other)).contains("only to --update");
    Files.copy(rows(0, 60), day, StandardCopyOption.REPLACE_EXISTING);
    assertThat(cli.refusal("moments --reused-names --input", day, "--update", stored))
        .contains("has grown");
    Files.copy(other, day, StandardCopyOption.REPLACE_EXISTING);
    assertThat(cli.refusal("moments --input", day, "--update", stored))
        .contains("has changed", "--reused-names");
    assertCovariance(update("--reused-names --write covariance", day), X);
    Path history = stored.resolve("history.json");
    Files.writeString(
        history, Files.readString(history).replace("\"format_version\":1", "\"format_version\":2"));
    assertThat(cli.refusal("moments --input", other, "--update", stored))
        .contains("format version 2");
  }

  @Test
  void momentsWithoutAHistoryAreUpdated() throws IOException {
    Result result =
        cli.run(
            "moments --format csv --write covariance --input",
            cli.file("a,é,c\n0,1,2\n"),
            "--update",
            "src/test/resources/stored/moments-1-tall");
    assertCovariance(
        result, new double[][] {{1, 2, 7}, {2, 1, 7}, {4, 6, 7}, {5, 3, 7}, {0, 1, 2}});
  }

  @Test
  void stepsShareNoScanOfOtherFiles() throws IOException {
    Path days = Files.createDirectory(cli.fresh(""));
    Files.move(rows(0, 50), days.resolve("1.csv"));
    update("", days);
    Files.move(rows(50, 120), days.resolve("2.csv"));
    String whole =
        "{command = moments, input = \"%s\", write = [covariance], output = \"%s/%s\", %s}";
    Path job =
        Files.writeString(
            cli.fresh(".conf"),
            "steps = ["
                + whole.formatted(days, folder, "a", "update = \"" + stored + "\"")
                + ","
                + whole.formatted(days, folder, "b", "")
                + "]");
    Cli.Outcome outcome = Cli.execute("run", job);
    assertCovariance(new Result(folder.resolve("a"), outcome), X);
    assertCovariance(new Result(folder.resolve("b"), outcome), X);
  }

  @Test
  void filesThatArriveOddlyAreNoticed() throws IOException {
    Path days = cli.fresh("");
    Path first =
        Files.move(rows(0, 50), Files.createDirectories(days.resolve("d3")).resolve("a.csv"));
    Path empty = Files.writeString(first.resolveSibling("b.csv"), "v0,v1,v2,v3,v4\n");
    update("--transform diff", days);
    Files.copy(rows(50, 60), empty, StandardCopyOption.REPLACE_EXISTING);
    Files.copy(empty, empty.resolveSibling("c.csv"));
    assertThat(update("", days).manifest().get("samples").asInt()).isEqualTo(59);
    Files.move(rows(60, 70), Files.createDirectory(days.resolve("d2")).resolve("a.csv"));
    assertThat(update("", days).warnings()).contains("is taken to follow");
    Files.delete(first);
    Files.move(rows(70, 80), first.resolveSibling("d.csv"));
    assertThat(update("", days).warnings()).contains("counted ones are gone");
  }

  @Test
  void laterDaysAreReadAndWeighedAsTheFirstWas() throws IOException {
    update("--missing-values=-999 --decimal comma --forgetting 0.5", cli.file("a;b\n1;2\n3;5\n"));
    assertThat(update("", cli.file("a;b\n1.001;1\n-999;1\n")).numbers("vertices", "mean")[0])
        .isCloseTo((0.5 * 1 + 0.5 * 3 + 1001) / 2, within(1e-10));
  }

  @Test
  void aRetryOfTheDayKeepsItsChanges() throws IOException {
    Path graph = cli.fresh("");
    Path second = rows(12, 120);
    List<List<Map<String, String>>> changes = new ArrayList<>();
    for (Path day : List.of(rows(0, 12), second, second)) {
      update("", day);
      Result learned =
          Cli.into(
              graph,
              "learn neighborhood --lambda 0.1 --format csv --overwrite --resume --input",
              stored,
              "--previous",
              graph);
      changes.add(day.equals(second) ? learned.rows("changes") : List.of());
    }
    assertThat(changes.get(2)).isNotEmpty().isEqualTo(changes.get(1));
  }
}
