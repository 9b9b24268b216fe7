package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private Path jobFile(String text) throws IOException {
    return Files.writeString(cli.fresh(".conf"), text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "learn",
        "learn neighborhood",
        "learn correlation",
        "learn partial-correlation",
        "learn glasso",
        "learn laplacian-gmrf",
        "learn ising",
        "learn mixed",
        "learn smooth",
        "learn factor-analysis",
        "learn edge-selection",
        "learn knn",
        "analyze",
        "analyze spectrum",
        "analyze gft",
        "analyze filter",
        "analyze smoothness",
        "analyze stationarity",
        "analyze clusters",
        "learn svarm",
        "learn granger",
        "learn sem",
        "learn cascade-sem",
        "learn cgp",
        "learn kernel-svarm",
        "learn kernel-partial-correlation",
        "learn spectral-templates",
        "learn nonstationary",
        "learn deconvolution",
        "learn heat-diffusion",
        "learn cascade-likelihood",
        "moments",
        "simulate",
        "evaluate",
        "run",
        "publish",
        "compare",
        "report"
      })
  void helpHasAnExampleAtEveryLevel(String command) {
    Cli.Outcome help = Cli.execute(command + " --help");
    assertThat(help.status()).isZero();
    assertThat(help.out())
        .startsWith(("Usage: edgewise " + command).strip())
        .containsIgnoringCase("example");
    assertThat(help.out().contains("--lambda"))
        .isEqualTo(command.matches(".*(neighborhood|glasso|gmrf|ising|mixed|svarm|sem|cgp)"));
  }

  @Test
  void aMissingCommandIsBadUsage() {
    assertThat(Cli.execute("").status()).isEqualTo(2);
    assertThat(Cli.execute("learn").err()).contains("neighborhood");
    assertThat(Cli.execute("--version").out()).matches("edgewise \\d+\\.\\d+\\.\\d+\\s+");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "learn neighborhood --lamda 0.1 # Did you mean '--lambda'?",
        "learn neighbourhood # Did you mean 'neighborhood'?",
        "neighborhood # Did you mean 'learn neighborhood'?",
        "moments --lambda 0.1 # '--lambda' is not an option of 'edgewise moments'",
        "moments --format graphml # for learned graphs",
        "learn neighborhood --rule xor # 'xor' is not one of or, and",
        "learn neighborhood --lambda abc # 'abc' is not a number",
        "learn neighborhood --lambda NaN # --lambda must be finite",
        "learn neighborhood --lambda -1 # at least 0, but is -1",
        "learn neighborhood --edges 0 # --edges must be at least 1",
        "learn glasso --folds 3 # only to --select cv",
        "learn glasso --select cv --folds 1 # from 2 to 100",
        "learn glasso --stars-threshold 0.1 # only to --select stars",
        "learn glasso --stability 1 # from 2 to 10000",
        "learn glasso --samples 9 # only to --layout matrix",
        "learn svarm --missing pairwise # does not apply to a time series",
        "learn svarm --layout matrix # needs the samples themselves",
        "learn ising --missing pairwise # Use mean, drop-rows or error",
        "learn correlation --top-k 3 --fdr 0.1 # both settle",
        "learn correlation --bins 3 # only to --measure mutual-information",
        "learn laplacian-gmrf --penalty none --lambda 1 # only to --penalty l1 or mcp",
        "learn laplacian-gmrf --penalty l1 # denser, not sparser",
        "learn neighborhood --tol 0 # --tol must be",
        "learn neighborhood --lambda 1 --edges 5 # both settle which pairs are edges",
        "learn neighborhood --lambda 1 --lambda 2 # only once",
        "learn neighborhood --exclude r9c1 # Did you mean 'r0c1'?",
        "learn neighborhood --config nowhere.conf # no job file"
      })
  void mistakesAreRefusedWithTheirRemedy(String command, String message) {
    assertThat(cli.refusal(command + " --input", Cli.DIGITS)).contains(message).hasLineCount(1);
  }

  @Test
  void missingInputIsRefused() {
    assertThat(cli.refusal("learn neighborhood")).contains("--input");
    assertThat(cli.refusal("learn neighborhood --input", folder.resolve("no[where.csv")))
        .contains("there is no file");
    assertThat(cli.refusal("learn neighborhood --input gopher://localhost/x"))
        .contains("not a usable path");
  }

  @Test
  void aJobFileGivesAnyOptionAndFlagsWin() throws IOException {
    Path signals =
        cli.file(Tables.csv(List.of("a", "\"b,c\"", "007", "d"), Samples.correlated(71, 80, 4, 1)));
    Files.writeString(folder.resolve("base.conf"), "rule = and\nstandardize = no\n");
    Path job =
        jobFile(
            "include \"base.conf\"\ninput = \""
                + signals
                + "\"\n"
                + "output = ignored\n"
                + "edges = 2\n"
                + "columns = [a, \"b,c\", 007]\n"
                + "format = [csv]\n"
                + "strict = true\n");
    Result result = cli.run("learn neighborhood --config", job);
    assertThat(result.column("vertices", "id")).containsExactly("a", "b,c", "007");
    assertThat(result.rows("edges")).hasSize(2);
    assertThat(result.manifest().get("parameters").toString())
        .contains("\"rule\":\"and\"", "\"standardize\":false", "\"strict\":true");

    JsonNode overridden =
        cli.run("learn neighborhood --lambda 0.3 --rule or --columns a,d --config", job)
            .manifest()
            .get("parameters");
    assertThat(overridden.toString())
        .contains(
            "\"rule\":\"or\"", "\"lambda\":0.3", "\"edges\":null", "\"columns\":[\"a\",\"d\"]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "lamda = 1 # Did you mean 'lambda'?",
        "lambda = [1 # cannot be read",
        "lambda = [1] # LIST",
        "lambda = ${NOT_SET_ANYWHERE} # NOT_SET_ANYWHERE",
        "include \"absent.conf\" # absent.conf",
        "include url(\"file:///absent.conf\") # cannot include the URL",
        "include \"file:///absent.conf\" # cannot include the URL"
      })
  void aBadJobFileIsRefused(String text, String message) throws IOException {
    assertThat(cli.refusal("learn neighborhood --input", Cli.DIGITS, "--config", jobFile(text)))
        .contains(message);
  }
}
