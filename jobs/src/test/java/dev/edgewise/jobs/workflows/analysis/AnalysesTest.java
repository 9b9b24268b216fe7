package dev.edgewise.jobs.workflows.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnalysesTest {
  private static final String PATH = "src,dst,weight\na,b,2\nb,c,1\n";

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private Result analyze(String command, Path graph, Path signals) {
    return cli.run("analyze " + command + " --format csv --graph", graph, "--input", signals);
  }

  @Test
  void nodesAreMatchedByNameAndLabelsAreCarried() throws IOException {
    Path signals = cli.file("c,day,extra,a,b\n4,mon,9,1,2\n0,tue,9,,0\n1,wed,9,1,1\n");
    Result result = analyze("filter --polynomial 0,1", cli.file(PATH), signals);
    assertThat(Files.readString(result.folder().resolve("signals.csv")))
        .isEqualTo("day,a,b,c\nmon,-2.0,0.0,2.0\nwed,0.0,0.0,0.0\n");
    assertThat(result.warnings()).contains("'extra'", "dropped 1 of 3 rows");
    assertThat(
            analyze("smoothness", cli.file(PATH), signals).numbers("smoothness", "total_variation"))
        .containsExactly(6, 0);
    assertThat(
            cli.refusal(
                "analyze gft --graph", cli.file(PATH), "--input", cli.file("a,B,c\n1,2,3\n")))
        .contains("no column", "Did you mean 'B'?");
  }

  @Test
  void listsMatricesLaplaciansAndResultsAreTheSameGraph() throws IOException {
    double[] expected = {0, 3 - Math.sqrt(3), 3 + Math.sqrt(3)};
    for (String graph :
        List.of(
            PATH,
            PATH + "c,b,1\na,a,5\n",
            "a,b,c\n0,2,0\n2,0,1\n0,1,0\n",
            ",a,b,c\nc,0,-1,1\na,2,-2,0\nb,-2,3,-1\n")) {
      assertThat(
              cli.run("analyze spectrum --graph", cli.file(graph))
                  .numbers("spectrum", "eigenvalue"))
          .containsExactly(expected, within(1e-14));
    }
    Path learned =
        cli.run(
                "learn edge-selection --edges 1 --format parquet --input",
                cli.file("a,b,c\n0,9,1\n"))
            .folder();
    assertThat(
            cli.run("analyze spectrum --format csv --graph", learned)
                .numbers("spectrum", "eigenvalue"))
        .containsExactly(new double[] {0, 0, 2}, within(1e-14));
    assertThat(cli.refusal("analyze spectrum --graph", cli.file(PATH + "c,b,3\n")))
        .contains("--directed true");
    assertThat(cli.refusal("analyze spectrum --directed true --graph", cli.file(PATH)))
        .contains("not diagonalisable", "polynomial");
    assertThat(cli.refusal("analyze spectrum --graph", cli.file("src,dst,period\na,b,1\nb,c,2\n")))
        .contains("--period");
  }

  @Test
  void doubtfulMatricesAreAnnounced() throws IOException {
    assertThat(
            cli.run(
                    "analyze spectrum --graph",
                    cli.file(
                        "a,b,c\n0.667,-0.333,-0.333\n-0.333,0.667,-0.333\n-0.333,-0.333,0.667\n"))
                .numbers("spectrum", "eigenvalue"))
        .containsExactly(new double[] {0, 0.999, 0.999}, within(1e-14));
    assertThat(
            cli.run(
                    "analyze spectrum --graph",
                    cli.file("a,b,c\n1,-0.7,0\n-0.7,1,-0.7\n0,-0.7,1\n"))
                .warnings())
        .contains("signs of a Laplacian");
    assertThat(cli.run("analyze spectrum --graph", cli.file(PATH + "c,d,1e15\n")).warnings())
        .contains("lost in rounding");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theInverseUndoesTheTransform(boolean directed) throws IOException {
    Path graph = cli.file("src,dst\nv0,v1\nv1,v2\nv2,v3\nv3,v0\nv0,v2\n");
    double[][] x = Samples.correlated(340, 9000, 4, 1);
    Result forward = analyze("gft --directed " + directed, graph, cli.signals(x));
    assertThat(forward.rows("coefficients").get(0)).hasSize(directed ? 8 : 4);
    assertThat(
            analyze("gft --inverse --directed " + directed, graph, forward.folder())
                .numbers("signals", "v2"))
        .containsExactly(Matrices.transposed(x)[2], within(1e-12));
  }

  @Test
  void aLargeGraphIsFilteredAndClusteredWithoutADecomposition() throws IOException {
    Path planted =
        cli.run(
                "simulate --graph block --blocks 2 --degree 12 --nodes 12000 --samples 2 --model"
                    + " smooth")
            .folder();
    Result heat =
        cli.run("analyze filter --heat 0.01 --format parquet --graph", planted, "--input", planted);
    assertThat(heat.manifest().at("/parameters/method").asText()).isEqualTo("chebyshev");
    double[] series =
        analyze(
                "filter --polynomial 1,-0.01,0.00005,-1.6666666666666667e-7,4.166666666666667e-10",
                planted,
                planted)
            .numbers("signals", "v11999");
    assertThat(
            analyze("filter --polynomial 1", planted, heat.folder()).numbers("signals", "v11999"))
        .containsExactly(series, within(1e-7));
    assertThat(
            Cli.sql()
                .read()
                .parquet(heat.folder().resolve("signals/part-00000.parquet").toString())
                .first()
                .<Double>getList(0)
                .get(11_999))
        .isCloseTo(series[0], within(1e-7));
    double[] clusters =
        cli.run("analyze clusters --clusters 2 --graph", planted).numbers("vertices", "cluster");
    assertThat(
            IntStream.range(0, 12_000)
                .filter(i -> (clusters[i] == clusters[0]) != (i < 6000))
                .count())
        .isLessThan(60);
  }

  @Test
  void filteredNoiseIsStationaryOnItsOwnGraphAlone() {
    Path planted = cli.run("simulate --nodes 20 --samples 5000 --model filtered").folder();
    Path other = cli.run("simulate --nodes 20 --samples 1 --seed 2").folder();
    assertThat(
            analyze("stationarity --shift adjacency", planted, planted)
                .manifest()
                .get("stationarity")
                .asDouble())
        .isGreaterThan(0.99);
    assertThat(
            analyze("stationarity --shift adjacency", other, planted)
                .manifest()
                .get("stationarity")
                .asDouble())
        .isLessThan(0.85);
  }

  @Test
  void fourFrequenciesHoldTheEconomy() {
    assertThat(
            analyze(
                    "gft --keep 4 --shift adjacency",
                    Cli.data("us_economy/shift.csv"),
                    Cli.data("us_economy/signals.csv"))
                .manifest()
                .get("relative_error")
                .asDouble())
        .isCloseTo(0.042, within(5e-4));
  }

  @Test
  void threeBandsOfTheBrainSumToTheSignal() {
    Path signals = Cli.data("fmri_rest/signals.csv");
    double[] rest =
        Result.read(signals).stream()
            .mapToDouble(row -> Double.parseDouble(row.get("Precentral_R")))
            .toArray();
    for (String band : List.of("--low-pass 34", "--band-pass 34,60", "--high-pass 60")) {
      double[] part =
          analyze("filter --by frequency " + band, Cli.data("fmri_rest/truth.csv"), signals)
              .numbers("signals", "Precentral_R");
      assertThat(Math.abs(part[0])).isGreaterThan(1);
      Vectors.addScaled(-1, part, rest, 0, rest.length);
    }
    assertThat(rest).containsOnly(new double[] {0}, within(1e-8));
  }

  /** The filter passes the signals as they are. Node a has the values 1, 4 and 16. */
  @ParameterizedTest
  @MethodSource("preparations")
  void signalsAreTransformedAndThenStandardized(String options, double[] expected)
      throws IOException {
    Result result =
        analyze(
            "filter --polynomial 1 " + options,
            cli.file(PATH),
            cli.file("day,a,b,c\nmon,1,2,5\ntue,4,3,5\nwed,16,1,5\n"));
    assertThat(result.numbers("signals", "a")).containsExactly(expected, within(1e-9));
    assertThat(result.column("signals", "day"))
        .isEqualTo(List.of("mon", "tue", "wed").subList(3 - expected.length, 3));
    assertThat(DoubleStream.of(result.numbers("signals", "c")).distinct())
        .singleElement()
        .matches(Double::isFinite);
  }

  static Stream<Arguments> preparations() {
    double log = Math.log(4);
    double quartile = new NormalDistribution().inverseCumulativeProbability(0.75);
    double deviation = Math.sqrt((36 + 9 + 81) / 3.0);
    return Stream.of(
        Arguments.of("--transform log", new double[] {0, log, 2 * log}),
        Arguments.of("--transform diff", new double[] {3, 12}),
        Arguments.of("--transform log-diff", new double[] {log, log}),
        Arguments.of("--transform rank", new double[] {-quartile, 0, quartile}),
        Arguments.of(
            "--standardize true", new double[] {-6 / deviation, -3 / deviation, 9 / deviation}),
        Arguments.of("--transform diff --standardize true", new double[] {-1, 1}));
  }
}
