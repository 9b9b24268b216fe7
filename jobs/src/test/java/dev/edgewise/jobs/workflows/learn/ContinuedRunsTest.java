package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.FaultyFileSystem;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuedRunsTest {
  @TempDir Path folder;
  private Cli cli;
  private AutoCloseable installed;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
    installed = FaultyFileSystem.install();
  }

  @AfterEach
  void restore() throws Exception {
    installed.close();
  }

  /** Fails a run as it writes its result, and returns its checkpoint. */
  private Path interrupt(String command, Path input, Path output) throws IOException {
    FaultyFileSystem.fault =
        (change, path) -> {
          if (path.getName().endsWith(".csv")) {
            throw new IOException("lost");
          }
        };
    assertThat(
            Cli.execute(
                    command + " --checkpoint-after 0 --input",
                    input,
                    "--output",
                    "store://mock" + output)
                .status())
        .isEqualTo(1);
    FaultyFileSystem.heal();
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(entry -> entry.toString().contains(".edgewise-checkpoint"))
          .findFirst()
          .orElseThrow();
    }
  }

  /** Resumes, and counts the pieces that are computed again. */
  private static Result resume(String command, Path input, Path output, AtomicInteger computed) {
    FaultyFileSystem.fault =
        (change, path) ->
            computed.addAndGet(
                change.equals("create") && path.toString().contains("checkpoint") ? 1 : 0);
    Cli.Outcome outcome =
        Cli.execute(
            command + " --resume --checkpoint-after 0 --input",
            input,
            "--output",
            "store://mock" + output);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return new Result(output, outcome);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "neighborhood",
        "neighborhood --plan wide --lambda 0.2",
        "glasso --select cv",
        "glasso --edges 9 --stability 12",
        "mixed --lambda 0.2",
        "svarm --lags auto --ebic-gamma 0 --edges 9",
        "sem --adaptive",
        "laplacian-gmrf"
      })
  void aResumedRunComputesOnlyWhatIsDamagedAndGivesTheSameGraph(String method) throws IOException {
    Path signals = cli.signals(Samples.correlated(1, 200, 8, 0.5));
    Path output = cli.fresh("");
    File[] pieces =
        interrupt("learn " + method, signals, output)
            .toFile()
            .listFiles((parent, name) -> name.endsWith(".piece"));
    byte[] bytes = Files.readAllBytes(pieces[0].toPath());
    bytes[bytes.length - 20] ^= 1;
    Files.write(pieces[0].toPath(), bytes);
    AtomicInteger computed = new AtomicInteger();
    Result resumed = resume("learn " + method, signals, output, computed);
    assertThat(resumed.outcome().err()).contains("resuming from");
    assertThat(computed).hasValue(1);
    resumed.assertSameGraph(cli.learn(method, signals), 1e-6);
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("."));
    assertThat(resume("learn " + method, signals, output, computed).outcome().out())
        .startsWith("already finished");
  }

  /** A piece holds its key, of which each command must have left one with the given word. */
  @ParameterizedTest
  @CsvSource({
    "learn granger --edges 6, windows",
    "learn cgp, windows",
    "learn cgp --edges 6, /path",
    "learn smooth, solve",
    "learn factor-analysis, solve",
    "learn edge-selection --alpha 1, solve",
    "learn spectral-templates, solve",
    "learn heat-diffusion, restarts",
    "learn knn --select cv, resamples",
    "learn smooth --stability 12, resamples",
    "learn partial-correlation --select stars --period-length 100, period 1/path",
    "learn glasso --period-length 50 --eta 0.1, coupled",
    "learn neighborhood --period-length 50 --coupling l1, /eta",
    "learn svarm --period-length 50 --coupling squared --lambda 0.05, /eta",
    "compare, score"
  })
  void nothingFinishedIsComputedAgain(String command, String key) throws IOException {
    Path signals = cli.signals(Samples.correlated(1, 200, 8, 0.5));
    Path output = cli.fresh("");
    assertThat(
            Tables.contents(interrupt(command, signals, output)).values().stream()
                .anyMatch(piece -> piece.contains(key)))
        .isTrue();
    AtomicInteger computed = new AtomicInteger();
    Result resumed = resume(command, signals, output, computed);
    assertThat(resumed.outcome().err()).contains("resuming from");
    assertThat(computed).hasValue(0);
    Result fresh = cli.run(command + " --input", signals);
    String table = command.equals("compare") ? "graphs" : "edges";
    assertThat(resumed.rows(table)).isNotEmpty().isEqualTo(fresh.rows(table));
  }

  @Test
  void otherInputOrOptionsAreNeverResumed() throws IOException {
    Path signals = cli.signals(Samples.correlated(2, 200, 8, 0.5));
    Path output = cli.fresh("");
    interrupt("learn neighborhood", signals, output);
    Files.move(
        cli.signals(Samples.correlated(3, 201, 8, 0.5)),
        signals,
        StandardCopyOption.REPLACE_EXISTING);
    Result again = resume("learn neighborhood --rule and", signals, output, new AtomicInteger());
    assertThat(again.warnings()).contains("--rule", "the files of", "from the beginning");
    again.assertSameGraph(cli.learn("neighborhood --rule and", signals), 0);
    assertThat(
            Cli.execute("learn neighborhood --resume --input", signals, "--output", output).err())
        .contains("exists");
  }

  @Test
  void aNewerCheckpointIsRefused() throws IOException {
    Path signals = cli.signals(Samples.correlated(2, 200, 8, 0.5));
    Path output = cli.fresh("");
    Files.writeString(
        interrupt("learn glasso", signals, output).resolve("checkpoint.json"),
        "{\"format_version\": 3}");
    assertThat(Cli.execute("learn glasso --resume --input", signals, "--output", output).err())
        .contains("format version 3", "newer");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "neighborhood",
        "neighborhood --plan wide",
        "glasso",
        "svarm --lags 2 --lambda 0.05",
        "sem",
        "correlation",
        "smooth --degree 3"
      })
  void aPreviousResultChangesNoEdgeAndGivesTheDifferences(String method) throws IOException {
    Result before = cli.learn(method, cli.signals(Samples.correlated(4, 150, 12, 0.3)));
    // One node has gone, and the others are in another order.
    List<String> names = Tables.names(11).stream().sorted(Comparator.reverseOrder()).toList();
    Path signals = cli.file(Tables.csv(names, Samples.correlated(5, 300, 11, 0.3)));
    Result after = cli.learn(method, signals, "--previous", before.folder());
    after.assertSameGraph(cli.learn(method, signals), 1e-4);
    Map<String, Double> was = weights(before, "edges", "weight");
    Map<String, Double> now = weights(after, "edges", "weight");
    Map<String, String> expected = new TreeMap<>();
    now.forEach(
        (pair, weight) ->
            expected.put(
                pair,
                !was.containsKey(pair)
                    ? "appeared"
                    : Math.abs(weight / was.get(pair) - 1) > 0.1 ? "changed" : ""));
    was.keySet().forEach(pair -> expected.putIfAbsent(pair, "vanished"));
    expected.values().removeIf(String::isEmpty);
    assertThat(expected).containsValues("appeared", "vanished");
    assertThat(
            after.rows("changes").stream()
                .collect(Collectors.toMap(row -> pair(after, row), row -> row.get("change"))))
        .isEqualTo(expected);
    weights(after, "changes", "previous_weight")
        .forEach((pair, weight) -> assertThat(weight).isEqualTo(was.getOrDefault(pair, 0.0)));
  }

  @Test
  void aPreviousResultMayBeTheOutputAndShortensTheSearch() throws IOException {
    Result first = cli.learn("neighborhood", Cli.DIGITS);
    int candidates = first.rows("path").size();
    Result second =
        Cli.into(
            first.folder(),
            "learn neighborhood --overwrite --input",
            Cli.DIGITS,
            "--previous",
            first.folder());
    assertThat(second.rows("path").size()).isLessThan(candidates * 2 / 3);
    assertThat(second.rows("changes")).isEmpty();
    assertThat(
            cli.refusal(
                "learn granger --input",
                Cli.DIGITS,
                "--exclude",
                "r0c0,r4c0,r4c7",
                "--previous",
                first.folder()))
        .contains("only one is directed");
    assertThat(cli.refusal("learn glasso --input", Cli.DIGITS, "--previous", Cli.DIGITS))
        .contains("not a result");
  }

  private static String pair(Result result, Map<String, String> row) {
    Stream<String> ends = Stream.of(row.get("src"), row.get("dst"));
    return (result.manifest().get("directed").asBoolean() ? ends : ends.sorted())
        .toList()
        .toString();
  }

  private static Map<String, Double> weights(Result result, String table, String column) {
    return result.rows(table).stream()
        .collect(
            Collectors.toMap(row -> pair(result, row), row -> Double.valueOf(row.get(column))));
  }
}
