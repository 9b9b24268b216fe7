package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepsTest {
  @TempDir Path folder;

  private Cli.Outcome nightly(String more) {
    return Cli.execute(
        "run " + more,
        Cli.PROJECT.resolve("conf/nightly.conf"),
        "--set",
        "signals=" + Cli.DIGITS,
        "--set",
        "root=" + folder);
  }

  @Test
  void theSampleSharesItsScanAndCanBeRepeated() {
    Cli.Outcome outcome = nightly("--date 2026-03-31");
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.err()).containsOnlyOnce("an earlier step has scanned");
    Result alone = new Cli(folder).learn("glasso --edges 150", Cli.DIGITS);
    new Result(folder.resolve("2026-03-31/glasso"), outcome).assertSameGraph(alone, 0);
    Result latest = new Result(folder.resolve("latest"), outcome);
    latest.assertSameGraph(alone, 0);
    assertThat(latest.warnings()).isEqualTo(alone.warnings());
    assertThat(nightly("--date 2026-03-31").err()).contains("exists");
    assertThat(nightly("--date 2026-03-31 --resume").out().lines())
        .hasSize(3)
        .allMatch(line -> line.startsWith("already finished"));
    assertThat(nightly("--date 2026-02-30").err()).contains("--date must be a day");
  }

  @Test
  void stepsThatReadOtherwiseShareNothing() throws IOException {
    Cli cli = new Cli(folder);
    Path signals =
        cli.signals(
            Samples.mapped(Samples.correlated(1, 90, 6, 1), (column, value) -> Math.exp(value)));
    List<String> options =
        List.of(
            "seed = 1",
            "transform = log",
            "exclude = [v1]",
            "standardize = false",
            "transform = rank",
            "missing = mean");
    Path job =
        Files.writeString(
            cli.fresh(".conf"),
            IntStream.range(0, options.size())
                .mapToObj(
                    k ->
                        "{command = learn glasso, lambda = 0.1, input = \"%s\", output = \"%s/%d-\"${yesterday}, %s}"
                            .formatted(signals, folder, k, options.get(k)))
                .collect(Collectors.joining("\n", "steps = [", "]")));
    Cli.Outcome outcome = Cli.execute("run --date 2024-03-01", job);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    for (int k = 0; k < options.size(); k++) {
      new Result(folder.resolve(k + "-2024-02-29"), outcome)
          .assertSameGraph(
              cli.learn(
                  "glasso --lambda 0.1 --" + options.get(k).replaceAll("[ \\[\\]]", ""), signals),
              1e-12);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "steps = [FINE, {command = learn glasso, lamda = 1}] # step 2",
        "steps = [FINE, {command = learn glasso}] # --input",
        "steps = [FINE, {input = a}] # needs a 'command'",
        "steps = [FINE, {command = learn}] # no whole command",
        "steps = [FINE, {command = run}] # other than run",
        "steps = [FINE, {command = moments, input = \"${date}\"}] # inside quotes",
        "steps = [FINE], lambda = 1 # An option belongs in a step",
        "steps = [FINE], date = today # follows --date",
        "steps = [] # no list 'steps'",
        "lambda = 1 # --config"
      })
  void aMistakeInAnyStepIsRefusedBeforeTheFirst(String text, String message) throws IOException {
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            text.replace("FINE", "{command = simulate, output = \"" + folder + "/out\"}"));
    Cli.Outcome outcome = Cli.execute("run", job);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(message);
    assertThat(folder.resolve("out")).doesNotExist();
  }

  @Test
  void theRunsFlagsGoOnlyToStepsThatHaveThem() throws IOException {
    Path result = folder.resolve("graph");
    Path job =
        Files.writeString(
            folder.resolve("job.conf"),
            "steps = [{command = learn knn, input = \"%s\", output = \"%s\", no-report = true}, {command = report, input = \"%s\"}]"
                .formatted(Cli.DIGITS, result, result));
    Cli.Outcome outcome = Cli.execute("run --overwrite --resume", job);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(result.resolve("report.html")).exists();
  }
}
