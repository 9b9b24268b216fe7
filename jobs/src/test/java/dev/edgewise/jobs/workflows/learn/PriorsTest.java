package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a user knows of the edges enters every method's fit. */
class PriorsTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private static Stream<String> having(String option, boolean has) {
    return Methods.ALL.stream()
        .filter(type -> type.schema().has(option) == has)
        .map(MethodType::name);
  }

  static Stream<String> limited() {
    return having("forbidden-edges", true);
  }

  static Stream<String> weighted() {
    return having("penalty-weights", true);
  }

  /** A table of pairs, each given as its two nodes with a space between. */
  private Path list(List<String> pairs, int weight) throws IOException {
    return cli.file(
        pairs.stream()
            .map(pair -> pair.replace(' ', ',') + "," + weight)
            .collect(Collectors.joining("\n", "src,dst,weight\n", "\n")));
  }

  @Test
  void theMethodsThatLackAnOptionAreThoseOfTheManual() {
    for (String option : List.of("allowed-edges", "forbidden-edges", "sources")) {
      assertThat(having(option, false)).containsExactly("deconvolution");
    }
    assertThat(having("penalty-weights", false))
        .containsExactlyInAnyOrder(
            "correlation",
            "partial-correlation",
            "kernel-partial-correlation",
            "granger",
            "factor-analysis",
            "deconvolution",
            "heat-diffusion",
            "cascade-likelihood");
    assertThat(having("coupling", true))
        .containsExactlyInAnyOrder(
            "neighborhood",
            "glasso",
            "laplacian-gmrf",
            "smooth",
            "factor-analysis",
            "spectral-templates",
            "svarm");
    assertThat(having("select", false)).isEmpty();
    assertThat(having("stability", false)).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("limited")
  void forbiddingEdgesIsNoFilterAfterwards(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    Result free = planted.learn("");
    List<String> barred = free.pairs().subList(0, 4);
    Result limited = planted.learn("--forbidden-edges " + list(barred, 1));
    assertThat(limited.pairs()).isNotEmpty().doesNotContainAnyElementsOf(barred);
    assertThat(limited.rows("edges")).isNotEqualTo(free.rows("edges").stream().skip(4).toList());
  }

  @ParameterizedTest
  @MethodSource("limited")
  void allLimitsHoldTogetherUnderTheGeneralOptions(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    List<String> nodes = Tables.names(Planted.NODES);
    // The sources come last, where an undirected edge has its dst. One node may have no edge.
    List<String> sources = nodes.subList(5, Planted.NODES);
    List<String> allowed =
        nodes.stream()
            .skip(1)
            .flatMap(src -> nodes.stream().skip(1).map(dst -> src + " " + dst))
            .toList();
    String limits =
        "--sources "
            + cli.file("id\n" + String.join("\n", sources) + "\n")
            + " --allowed-edges "
            + list(allowed, 1);
    List<String> barred = planted.learn(limits).pairs().subList(0, 2);
    MethodType type = Methods.named(method);
    List<String> variants =
        new ArrayList<>(List.of("--edges 9 --stability 2", "--period-length 300"));
    if (type.is(CoupledMethod.class)) {
      variants.add("--period-length 300 --eta 0.05");
    }
    if (method.matches("correlation|neighborhood|smooth|knn|svarm|sem")) {
      variants.addAll(List.of("--plan wide", "--select cv", "--select stars"));
    }
    if (method.matches("correlation|neighborhood|smooth|knn|sem")) {
      variants.add("--plan tiled");
    }
    for (String variant : variants) {
      Result found =
          planted.learn(limits + " --forbidden-edges " + list(barred, 1) + " " + variant);
      assertThat(found.pairs())
          .as(variant)
          .isNotEmpty()
          .isSubsetOf(allowed)
          .doesNotContainAnyElementsOf(barred);
      assertThat(found.column("edges", "src")).as(variant).isSubsetOf(sources);
    }
  }

  @ParameterizedTest
  @MethodSource("weighted")
  void aHeavyPenaltyRemovesAnEdge(String method) throws IOException {
    Planted planted = Planted.of(cli, method);
    List<String> heavy = planted.learn("").pairs().subList(0, 2);
    assertThat(planted.learn("--penalty-weights " + list(heavy, 1_000_000)).pairs())
        .isNotEmpty()
        .doesNotContainAnyElementsOf(heavy);
  }

  @ParameterizedTest
  @ValueSource(strings = {"tall", "wide", "tiled"})
  void theLassosAreOptimalUnderLimitsAndWeights(String plan) throws IOException {
    double[][] x = Samples.correlated(3, 200, 6, 0.5);
    double[][] b =
        cli.learn(
                "neighborhood --lambda 0.1 --plan " + plan,
                cli.signals(x),
                "--penalty-weights",
                cli.file("src,dst,weight\nv0,v5,0\nv3,v2,2\n"),
                "--forbidden-edges",
                cli.file("src,dst\nv4,v3\n"),
                "--sources",
                cli.file("id\nv2\nv3\nv4\nv5\n"))
            .matrix("coefficients", "coefficient");
    double[][] s = Samples.correlation(x);
    Map<Set<Integer>, Double> factors =
        Map.of(Set.of(0, 5), 0.0, Set.of(2, 3), 2.0, Set.of(3, 4), 1e9, Set.of(0, 1), 1e9);
    for (int i = 0; i < 6; i++) {
      double[] row = b[i];
      for (int j = 0; j < 6; j++) {
        double[] column = s[j];
        double gradient =
            IntStream.range(0, 6).mapToDouble(k -> row[k] * column[k]).sum() - s[i][j];
        assertThat(
                i == j
                    ? 0
                    : Tables.violation(
                        gradient, row[j], 0.1 * factors.getOrDefault(Set.of(i, j), 1.0)))
            .isLessThan(1e-6);
      }
    }
  }

  /** Of five nodes one is constant, and three of the others' pairs are allowed. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "correlation",
        "correlation --plan wide",
        "correlation --measure mutual-information",
        "partial-correlation",
        "kernel-partial-correlation",
        "granger"
      })
  void onlyAllowedPairsCountInTheCorrection(String method) throws IOException {
    double[][] x =
        Samples.mapped(
            Samples.correlated(4, 150, 5, 0.2), (column, value) -> column == 1 ? 7 : value);
    Result found =
        cli.learn(
            method + " --correction bonferroni --fdr 1",
            cli.signals(x),
            "--allowed-edges",
            list(List.of("v0 v2", "v2 v3", "v3 v4", "v1 v4"), 1));
    assertThat(found.pairs()).containsExactlyInAnyOrder("v0 v2", "v2 v3", "v3 v4");
    assertThat(found.numbers("edges", "q_value"))
        .usingComparatorWithPrecision(1e-12)
        .containsExactly(
            Arrays.stream(found.numbers("edges", "p_value"))
                .map(p -> Math.min(1, 3 * p))
                .toArray());
  }

  @Test
  void aListAMatrixAndAResultSayTheSameWithTheirDirection() throws IOException {
    Path signals = cli.signals(Samples.correlated(5, 200, 3, 0.5));
    String directed = "svarm --lambda 0 --allowed-edges ";
    Path list = list(List.of("v2 v0"), 1);
    Result one = cli.learn(directed + list, signals);
    for (Path table : List.of(list, cli.file("v0,v1,v2\n0,0,1\n0,0,0\n0,0,0\n"), one.folder())) {
      assertThat(cli.learn(directed + table, signals).pairs()).containsExactly("v2 v0");
    }
    Result undirected = cli.learn("glasso --allowed-edges " + one.folder(), signals);
    assertThat(undirected.pairs()).containsExactly("v0 v2");
    assertThat(cli.learn(directed + undirected.folder(), signals).pairs())
        .containsExactlyInAnyOrder("v2 v0", "v0 v2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "--allowed-edges # src,dst/v0,V1 # Did you mean 'v1'?",
        "--forbidden-edges # src,dst/v0,x # does not have: 'x'",
        "--forbidden-edges # src,dst/v0,v1/v2,v0/v1,v2 # leaves no pair",
        "--sources # id/x # names no node",
        "--sources # name,kind/v0,a # 'id'",
        "--penalty-weights # src,dst,weight/v0,v1,-1 # at least 0",
        "--penalty-weights # src,dst,weight/v0,v1,2/v1,v0,3 # two different values"
      })
  void badTablesAreRefused(String flag, String table, String message) throws IOException {
    assertThat(
            cli.refusal(
                "learn glasso --input",
                cli.signals(Samples.correlated(5, 50, 3, 0.5)),
                flag,
                cli.file(table.replace('/', '\n') + "\n")))
        .contains(message);
  }

  @Test
  void sourcesThatWereNotMeasuredGetAWarning() throws IOException {
    Result found =
        cli.learn(
            "correlation",
            cli.signals(Samples.correlated(5, 200, 3, 0.5)),
            "--sources",
            cli.file("id\nv2\nx\n"));
    assertThat(found.pairs()).containsExactlyInAnyOrder("v2 v0", "v2 v1");
    assertThat(found.warnings()).contains("'x'", "left out");
  }
}
