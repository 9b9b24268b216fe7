package dev.edgewise.jobs.workflows.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"random", "scale-free", "grid", "block"})
  void thePlantedGraphIsRecoveredByDefault(String shape) {
    Cli cli = new Cli(folder);
    Result planted = cli.run("simulate --nodes 49 --samples 8000 --seed 5 --graph " + shape);
    Result scores =
        cli.run(
            "evaluate --input",
            cli.learn("neighborhood", planted.folder()).folder(),
            "--truth",
            planted.folder());
    assertThat(scores.numbers("metrics", "f1")[0]).isGreaterThan(0.85);
    assertThat(scores.numbers("metrics", "average_precision")[0]).isGreaterThan(0.95);
    assertThat(scores.numbers("metrics", "true_edges")[0])
        .isEqualTo(shape.equals("grid") ? 84 : 98);
  }

  @Test
  void rowsDependOnTheSeedAloneInBothFormats() {
    Cli cli = new Cli(folder);
    Result both = cli.run("simulate --nodes 5 --samples 101 --format csv,parquet");
    assertThat(both.rows("signals")).hasSize(101).doesNotHaveDuplicates();
    assertThat(cli.run("simulate --nodes 5 --samples 67").rows("signals"))
        .isEqualTo(both.rows("signals").subList(0, 67));
    assertThat(cli.run("simulate --nodes 5 --samples 1 --seed 2").rows("signals"))
        .doesNotContainAnyElementsOf(both.rows("signals"));
    assertThat(
            Cli.sql().read().parquet(both.folder().resolve("signals").toString()).collectAsList())
        .extracting(row -> row.getDouble(4))
        .containsExactlyInAnyOrderElementsOf(
            Arrays.stream(both.numbers("signals", "v4")).boxed().toList());
    assertThat(both.folder().toFile().list())
        .containsExactlyInAnyOrder("manifest.json", "signals", "signals.csv", "truth", "truth.csv");
  }

  @ParameterizedTest
  @CsvSource({
    "--nodes 1, --nodes must",
    "--samples 0, --samples must",
    "--nodes 5 --degree 5, at most 4",
    "--graph grid --degree 3, does not apply",
    "--blocks 3, only to --graph block"
  })
  void impossibleRequestsAreRefused(String options, String message) {
    assertThat(new Cli(folder).refusal("simulate " + options)).contains(message);
  }
}
