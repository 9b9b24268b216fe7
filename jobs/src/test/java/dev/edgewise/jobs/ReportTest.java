package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.linalg.Samples;
import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page in headless Chromium, worked by the script {@code visitor.js}. */
class ReportTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private JsonNode visit(Path result) throws Exception {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(place -> Files.isExecutable(Path.of(place, "chromium"))),
        "chromium is not on the PATH");
    Path page =
        Files.writeString(
            cli.fresh(".html"),
            Files.readString(result.resolve("report.html"))
                .replace(
                    "<main>",
                    "<script>"
                        + Files.readString(Path.of("src/test/resources/visitor.js"))
                        + "</script><main>"));
    Cli.Outcome outcome =
        Processes.run(
            folder,
            Map.of(),
            Cli.words(
                "chromium --headless --disable-gpu --disable-quic --no-first-run"
                    + " --disable-background-networking --disable-component-update --disable-sync"
                    + " --dump-dom"
                    + (System.getProperty("user.name").equals("root") ? " --no-sandbox" : ""),
                "--user-data-dir=" + cli.fresh(""),
                page.toUri()));
    Matcher seen = Pattern.compile("data-seen=\"([^\"]*)\"").matcher(outcome.out());
    assertThat(seen.find()).as(outcome.err()).isTrue();
    JsonNode found =
        new ObjectMapper().readTree(URLDecoder.decode(seen.group(1), StandardCharsets.UTF_8));
    assertThat(found.get("errors")).isEmpty();
    assertThat(found.get("broken").asInt()).isZero();
    return found;
  }

  private static String figures(JsonNode seen) {
    return seen.get("figures").toString();
  }

  @Test
  void theDigitsAreAGridThatCanBeSearchedThinnedSortedAndZoomed() throws Exception {
    Result result =
        cli.learn(
            "neighborhood --select ebic --assume independent",
            Cli.DIGITS,
            "--node-attributes",
            Cli.DIGITS.resolveSibling("digits-pixels.csv"));
    JsonNode seen = visit(result.folder());
    assertThat(figures(seen)).contains("network", "weights", "path-score");
    assertThat(seen.get("text").asText()).contains("converged", "3 nodes are constant");
    assertThat(
            List.of("columns", "rows", "chosen", "allEdges", "halfEdges").stream()
                .map(key -> seen.get(key).asInt()))
        .containsExactly(8, 8, 2, 588, 294);
    assertThat(seen.get("weakest").asDouble())
        .isCloseTo(
            Arrays.stream(result.numbers("edges", "weight")).min().orElseThrow(), within(1e-4));
    assertThat(seen.get("foundEdges").asInt())
        .isEqualTo((int) result.numbers("vertices", "degree")[1]);
    assertThat(seen.get("zoomed").asBoolean()).isTrue();
  }

  @Test
  void namesStayTextAndPeriodsHaveASliderAlsoWhenRebuilt() throws Exception {
    List<String> names =
        List.of(
            "</script><script>alert(1)</script>",
            "<img src=x onerror=alert(1)>",
            "__proto__",
            "<!--",
            "007",
            "=1+1");
    Path signals = cli.file(Tables.csv(names, Samples.correlated(1, 300, 6, 0.5)));
    Result result =
        cli.run("learn svarm --lambda 0.05 --period-length 100 --no-report --input", signals);
    assertThat(result.folder().resolve("report.html")).doesNotExist();
    assertThat(
            Cli.execute(
                    "report --input",
                    result.folder(),
                    "--node-attributes",
                    cli.file("node,<b>kind</b>\n007,<i>a</i>\n__proto__,b\n"))
                .err())
        .contains("no row for 4 nodes");
    JsonNode seen = visit(result.folder());
    assertThat(seen.get("names")).extracting(JsonNode::asText).isEqualTo(names);
    assertThat(seen.get("foreign").asInt()).isZero();
    assertThat(figures(seen)).contains("edges-over-time", "change");
    assertThat(seen.get("firstEdges").asDouble()).isEqualTo(result.numbers("periods", "edges")[0]);
    Cli.into(result.folder(), "learn correlation --overwrite --input", signals);
  }

  @Test
  void aHugeGraphShowsItsStrongestPartAndSaysSo() throws Exception {
    JsonNode seen =
        visit(cli.learn("knn --top-k 2", cli.signals(Samples.correlated(2, 10, 1500, 0))).folder());
    assertThat(seen.get("text").asText())
        .contains("only the strongest part", "1,000 of 1,500 nodes");
  }

  @Test
  void otherOutputsHaveTheirFigures() throws Exception {
    Path planted = cli.run("simulate --nodes 10 --samples 300").folder();
    Path graph = cli.learn("glasso", planted).folder();
    assertThat(figures(visit(cli.run("evaluate --input", graph, "--truth", planted).folder())))
        .contains("curves-precision", "curves-recall");
    assertThat(
            figures(
                visit(cli.run("analyze stationarity --graph", graph, "--input", planted).folder())))
        .contains("spectrum-eigenvalue", "spectrum-power");
    assertThat(figures(visit(cli.run("compare --methods glasso,svarm --input", planted).folder())))
        .contains("overlap", "network");
    assertThat(visit(cli.learn("glasso --lambda 9", planted).folder()).get("text").asText())
        .contains("0 edges");
  }

  @Test
  void aUsersOwnPageIsNeverReplacedAndEarlierResultsGetOne() throws IOException {
    Path copy = cli.run("publish --input src/test/resources/stored/graph-1-parquet").folder();
    Files.writeString(copy.resolve("report.html"), "mine");
    assertThat(Cli.execute("report --input", copy).err()).contains("not written by Edgewise");
    assertThat(Cli.execute("learn knn --overwrite --input", Cli.DIGITS, "--output", copy).err())
        .contains("will not delete");
    Files.delete(copy.resolve("report.html"));
    assertThat(Cli.execute("report --input", copy).status()).isZero();
    assertThat(copy.resolve("report.html"))
        .content()
        .contains("\"edges\":{\"columns\":[\"src\",\"dst\",\"weight\"]");
  }
}
