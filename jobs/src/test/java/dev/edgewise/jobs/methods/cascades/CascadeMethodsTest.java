package dev.edgewise.jobs.methods.cascades;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CascadeMethodsTest {
  private static final String EVENTS = "cascade,node,time\n1,a,0\n1,b,1\n2,a,10\n2,b,12\n3,a,20\n";

  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  private double[] score(Result result, Path truth, String measure) {
    return cli.run("evaluate --input", result.folder(), "--truth", truth)
        .numbers("metrics", measure);
  }

  /** Rows that fix the order of the nodes. */
  private static String declarations(int nodes) {
    return Tables.names(nodes).stream()
        .map(node -> "," + node + ",,\n")
        .collect(Collectors.joining());
  }

  private static double[][] weightedCovariance(List<double[]> rows, double[] weights) {
    double total = Arrays.stream(weights).sum();
    int size = rows.get(0).length;
    double[] mean =
        IntStream.range(0, size)
            .mapToDouble(
                j ->
                    IntStream.range(0, weights.length)
                            .mapToDouble(r -> weights[r] * rows.get(r)[j])
                            .sum()
                        / total)
            .toArray();
    double[][] s = new double[size][size];
    for (int k = 0; k < size * size; k++) {
      for (int r = 0; r < weights.length; r++) {
        s[k / size][k % size] +=
            weights[r]
                * (rows.get(r)[k / size] - mean[k / size])
                * (rows.get(r)[k % size] - mean[k % size])
                / total;
      }
    }
    return s;
  }

  /**
   * Each cascade runs in two periods, whose labels sort as numbers, and the rows are shuffled over
   * two tasks.
   */
  @Test
  void theSemIsOptimalInEachPeriodWithForgettingAndInputs() throws IOException {
    int n = 6;
    Random random = new Random(141);
    List<String> events = new ArrayList<>();
    StringBuilder inputs = new StringBuilder("cascade,node,value\n");
    List<double[]> samples = new ArrayList<>();
    for (int cascade = 0; cascade < 3000; cascade++) {
      double[] input = random.doubles(n).map(value -> value < 0.3 ? 0 : value).toArray();
      for (int period = 0; period < 2; period++) {
        double[] times =
            IntStream.range(0, n)
                .mapToDouble(
                    j ->
                        j > 0 && random.nextInt(4) == 0
                            ? Double.POSITIVE_INFINITY
                            : 3 * random.nextDouble() + input[j])
                .toArray();
        double first = Arrays.stream(times).min().orElseThrow();
        samples.add(
            DoubleStream.concat(
                    Arrays.stream(times).map(time -> Math.min(2, time - first)),
                    Arrays.stream(input))
                .toArray());
        for (int j = 0; j < n; j++) {
          events.add(
              Double.isFinite(times[j])
                  ? "c" + cascade + ",v" + j + "," + times[j] + "," + (9 + period)
                  : "");
          inputs.append(
              period == 0 && input[j] != 0 ? "c" + cascade + ",v" + j + "," + input[j] + "\n" : "");
        }
      }
    }
    Collections.shuffle(events, random);
    Path table = cli.file("cascade,node,time,week\n" + declarations(n) + String.join("\n", events));
    Result result =
        cli.learn(
            "cascade-sem --period-column week --horizon 2 --forgetting 0.3 --lambda 0.005"
                + " --standardize false --tol 1e-10",
            table,
            "--exogenous",
            cli.file(inputs.toString()));
    assertThat(result.column("periods", "period")).containsExactly("9", "10");
    for (int now = 0; now < 2; now++) {
      double[] byPeriod = now == 0 ? new double[] {1, 0} : new double[] {0.3, 1};
      double[][] s =
          weightedCovariance(
              samples, IntStream.range(0, 6000).mapToDouble(r -> byPeriod[r % 2]).toArray());
      double[][] w = result.matrix("coefficients", "coefficient", "period", "" + (9 + now));
      for (int i = 0; i < n; i++) {
        double[] b = Arrays.copyOf(w[i], 2 * n);
        b[n + i] = result.numbers("omegas", "omega")[now * n + i];
        double[] fitted = MatrixUtils.createRealMatrix(s).operate(b);
        assertThat(fitted[n + i]).isCloseTo(s[i][n + i], within(1e-9));
        for (int j = 0; j < n; j++) {
          assertThat(i == j ? b[j] : Tables.violation(fitted[j] - s[i][j], b[j], 0.005))
              .isLessThan(1e-9);
        }
      }
      assertThat(result.numbers("periods", "edges")[now])
          .isPositive()
          .isEqualTo(
              Arrays.stream(w).flatMapToDouble(Arrays::stream).filter(value -> value != 0).count());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "cascade-likelihood --period-length 1000, true",
    "cascade-sem --period-column period, false"
  })
  void aPlantedChangeIsTrackedOnlyWithForgetting(String method, boolean directed) {
    Path planted =
        cli.run(
                "simulate --model cascade --nodes 30 --degree 3 --samples 9000 --periods 3 --change"
                    + " 0.8")
            .folder();
    double[][] precision =
        Stream.of(0.02, 1.0)
            .map(
                forgetting ->
                    cli.run(
                            "evaluate --directed " + directed + " --input",
                            cli.learn(method + " --horizon 3 --forgetting " + forgetting, planted)
                                .folder(),
                            "--truth",
                            planted)
                        .numbers("metrics", "average_precision"))
            .toArray(double[][]::new);
    assertThat(precision[0]).hasSize(3);
    assertThat(precision[0][0]).isEqualTo(precision[1][0]);
    assertThat(precision[0][2]).isGreaterThan(0.85).isGreaterThan(precision[1][2] + 0.2);
  }

  @Test
  void datesNetInfTextAndParquetGiveTheSameRates() throws IOException {
    Result plain = cli.learn("cascade-likelihood --horizon 5", cli.file(EVENTS + "1,b,3\n"));
    assertThat(plain.rows("edges"))
        .hasSize(1)
        .first()
        .extracting(edge -> edge.get("src") + edge.get("dst"))
        .isEqualTo("ab");
    assertThat(plain.numbers("edges", "rate")[0]).isCloseTo(2.0 / 8, within(1e-12));
    assertThat(plain.matrix("coefficients", "coefficient")[1][0])
        .isEqualTo(plain.numbers("edges", "rate")[0]);
    assertThat(plain.warnings()).contains("1 repeated event");

    Result netinf =
        cli.learn(
            "cascade-likelihood --horizon 5",
            cli.file("7,a\r\n8,b\r\n9,c, inc\r\n\r\n8,1,7,0\r\n7,10;8,12\r\nthird;7,20\r\n"));
    assertThat(netinf.rows("edges")).isEqualTo(plain.rows("edges"));
    assertThat(netinf.column("vertices", "id")).containsExactly("a", "b", "c, inc");

    Path parquet = cli.fresh("");
    Cli.sql()
        .read()
        .option("header", true)
        .csv(cli.file(EVENTS).toString())
        .selectExpr(
            "int(cascade) as Cascade", "node", "timestamp_seconds(3600 * int(time)) as seen")
        .write()
        .parquet(parquet.toString());
    Result dated =
        cli.learn(
            "cascade-likelihood --horizon 5h --time-column seen --period-length 4h --forgetting"
                + " 0.5",
            parquet);
    assertThat(dated.rows("periods"))
        .extracting(row -> row.get("period") + " " + row.get("start"))
        .containsExactly("0 1970-01-01", "2 1970-01-01T08:00:00Z", "5 1970-01-01T20:00:00Z");
    assertThat(dated.numbers("edges", "rate")[1])
        .isCloseTo((0.25 + 1) / (0.25 + 2) / 3600, within(1e-15));
  }

  @Test
  void netInfTextSplitsAtAnyByte() throws IOException {
    Storage storage = new Storage();
    SourceTable table =
        FileTable.open(
            storage,
            storage.resolve("--input", cli.file("0,a\n1,b\n\n0,1,1,2\n1,3\n").toString()),
            Reading.DETECTED,
            true,
            new Journal(new PrintWriter(new StringWriter())));
    for (int parts = 1; parts <= table.bytes(); parts++) {
      try (Engine engine = Engine.threads(Journal.silent())) {
        assertThat(Signals.starts(engine, table.scan(parts))).endsWith(5);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"exponential", "rayleigh", "power-law"})
  void eachDelayFamilyIsRecognisedAndRecoversItsGraph(String family) {
    Path planted =
        cli.run("simulate --model cascade --nodes 40 --samples 2000 --delay " + family).folder();
    Result result = cli.learn("cascade-likelihood --edges 80", planted);
    assertThat(result.manifest().at("/parameters/delay").asText()).isEqualTo(family);
    assertThat(score(result, planted, "f1")[0]).isGreaterThan(0.93);
    assertThat(cli.learn("cascade-likelihood --edges 80 --delay " + family, planted).rows("edges"))
        .isEqualTo(result.rows("edges"));
  }

  @ParameterizedTest
  @CsvSource({
    "netinf, events.csv, 0.85",
    "netinf, example-cascades.txt, 0.85",
    "netrate, events.csv, 0.78"
  })
  void ranksThePublishedGraphsWell(String name, String file, double precision) {
    assertThat(
            score(
                cli.learn("cascade-likelihood", Cli.data("cascades_" + name + "/" + file)),
                Cli.data("cascades_" + name + "/truth.csv"),
                "average_precision")[0])
        .isGreaterThanOrEqualTo(precision);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "cascade-sem # id,node,time/1,a,0 # no column 'cascade'",
        "cascade-sem # cascade,node,time/1,a,0/1,b,soon # line 3, column 'time': 'soon' is not a"
            + " time",
        "cascade-sem # cascade,node,time/1,a,0/1,b,2024-01-01 # mixes numbers and dates",
        "cascade-sem # cascade,node,time/1,a,0/1,b,0/2,a,1 # no cascade reaches two nodes at"
            + " different times",
        "cascade-sem --missing error # cascade,node,time/1,a,0/1,b, # line 3, column 'time'",
        "cascade-sem --horizon 2d # cascade,node,time/1,a,0/1,b,1 # the times are plain numbers",
        "cascade-sem --horizon 0.5 # cascade,node,time/1,a,0/1,b,1 # ends before any cascade's"
            + " second event",
        "cascade-sem --horizon -1 # x # --horizon must be a positive number",
        "cascade-sem --forgetting 0.5 # x # needs periods",
        "cascade-likelihood --min-delay 1 # x # only to --delay power-law",
        "cascade-likelihood # what,where,when/1,a,0 # has no column 'cascade'",
        "cascade-likelihood # 1,a/2,b//1,0,3,1 # line 4: the node '3' is not among",
        "cascade-likelihood # 1,a/2,b//1,0,2 # line 4: the cascade's last node has no time"
      })
  void badEventsAreRefused(String method, String table, String message) throws IOException {
    assertThat(cli.refusal("learn " + method + " --input", cli.file(table.replace('/', '\n'))))
        .contains(message);
  }

  @Test
  void exogenousValuesMustMatchTheEventsOnce() throws IOException {
    Path events = cli.file(EVENTS);
    assertThat(
            cli.refusal(
                "learn cascade-sem --input",
                events,
                "--exogenous",
                cli.file("cascade,node,value\n1,a,1\n1,a,2\n")))
        .contains("two values for the node 'a' in the cascade '1'");
    assertThat(
            cli.refusal(
                "learn cascade-sem --input",
                events,
                "--exogenous",
                cli.file("cascade,node,value\nc1,a,1\n")))
        .contains("no row of --exogenous");
  }

  @Test
  void decimalWindowsBeginAtTheirMultiples() throws IOException {
    Path events =
        cli.file(
            "cascade,node,time\n"
                + IntStream.range(0, 10)
                    .mapToObj(k -> k + ",a,0." + k + "\n" + k + ",b,2\n")
                    .collect(Collectors.joining()));
    assertThat(
            cli.learn("cascade-likelihood --period-length 0.1", events).column("periods", "start"))
        .containsExactly("0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9");
  }

  @Test
  void coarseTimesAreFlaggedAndDoNotDecideTheFamily() throws IOException {
    Result planted = cli.run("simulate --model cascade --nodes 30 --samples 500");
    Path events =
        cli.file(
            "cascade,node,time\n"
                + planted.rows("events").stream()
                    .map(
                        row ->
                            row.get("cascade")
                                + ","
                                + row.get("node")
                                + ","
                                + Math.floor(4 * Double.parseDouble(row.get("time")))
                                + "\n")
                    .collect(Collectors.joining()));
    Result result = cli.learn("cascade-likelihood", events);
    assertThat(result.manifest().at("/parameters/delay").asText()).isEqualTo("exponential");
    assertThat(result.warnings()).contains("have the same time");
    assertThat(cli.learn("cascade-likelihood --delay power-law --min-delay 2", events).warnings())
        .contains("can have no cause");
    assertThat(
            cli.refusal(
                "learn cascade-likelihood --delay power-law --min-delay 100 --input", events))
        .contains("not below the horizon");
  }
}
