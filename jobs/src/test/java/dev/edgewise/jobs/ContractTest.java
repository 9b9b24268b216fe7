package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.workflows.learn.MethodType;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What every method must do with empty, tiny, constant, duplicated, reordered and repartitioned
 * input.
 */
class ContractTest {
  private static final int N = 6;

  /** The options of each. A method that is not listed fails the test. */
  private static final Map<String, String> OPTIONS =
      Stream.of(
              "correlation",
              "partial-correlation",
              "neighborhood",
              "glasso",
              "laplacian-gmrf",
              "ising --lambda 0.02",
              "mixed --lambda 0.05",
              "kernel-partial-correlation",
              "smooth",
              "factor-analysis --beta 5",
              "edge-selection --edges 4",
              "knn --top-k 2",
              "svarm",
              "granger",
              "kernel-svarm",
              "cgp",
              "sem",
              "cascade-sem --lambda 0.05",
              "cascade-likelihood --delay exponential",
              "spectral-templates --tol 1e-9",
              "nonstationary --tol 1e-9",
              "deconvolution",
              "heat-diffusion --restarts 1 --max-iterations 3")
          .collect(Collectors.toMap(command -> command.split(" ")[0], command -> command));

  @TempDir Path folder;
  private Cli cli;

  static Stream<String> methods() {
    return Methods.ALL.stream().map(MethodType::name);
  }

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /** Each node follows the one before it, both at once and a step later. */
  private static double[][] values(String method) {
    double[][] x = Samples.correlated(7, 240, N, 0.3);
    IntStream.range(N, x.length * N)
        .filter(k -> k % N > 0)
        .forEach(k -> x[k / N][k % N] += 0.5 * x[k / N - 1][k % N - 1]);
    return method.equals("ising")
        ? Samples.mapped(x, (column, value) -> value > x[0][column] ? 1.0 : 0)
        : x;
  }

  /**
   * The header and then a line for each row, or each row's events, with the nodes in some order.
   */
  private static List<String> lines(String method, double[][] x, int... order) {
    boolean events = method.startsWith("cascade");
    return Stream.concat(
            Stream.of(
                events
                    ? "cascade,node,time"
                    : Arrays.stream(order)
                        .mapToObj(node -> "v" + node)
                        .collect(Collectors.joining(","))),
            IntStream.range(0, x.length)
                .boxed()
                .flatMap(
                    row ->
                        events
                            ? Arrays.stream(order)
                                .mapToObj(node -> row + ",v" + node + "," + x[row][node])
                            : Stream.of(Tables.line(Vectors.gather(x[row], order)))))
        .toList();
  }

  private Path table(String method, double[][] x) throws IOException {
    return Files.write(cli.fresh(".csv"), lines(method, x, IntStream.range(0, N).toArray()));
  }

  private String command(String method) throws IOException {
    assertThat(OPTIONS).containsKey(method);
    return OPTIONS.get(method)
        + " --no-report"
        + (method.equals("nonstationary")
            ? " --input-covariances "
                + cli.file(
                    IntStream.range(0, N)
                        .mapToObj(i -> "v%d,v%d,%d".formatted(i, i, i + 1))
                        .collect(Collectors.joining("\n", "src,dst,covariance\n", "\n")))
            : "");
  }

  /** The weights by pair, of a graph that keeps the promises of the output. */
  private static Map<List<String>, Double> edges(Result result) {
    List<String> nodes = result.column("vertices", "id");
    assertThat(nodes).containsExactlyInAnyOrderElementsOf(Tables.names(N));
    boolean directed = result.manifest().get("directed").asBoolean();
    Map<List<String>, Double> edges =
        result.rows("edges").stream()
            .collect(
                Collectors.toMap(
                    edge ->
                        Stream.of(edge.get("src"), edge.get("dst"))
                            .sorted((one, other) -> directed ? 0 : one.compareTo(other))
                            .toList(),
                    edge -> Double.valueOf(edge.get("weight"))));
    edges.forEach(
        (pair, weight) -> {
          assertThat(pair).doesNotHaveDuplicates().isSubsetOf(nodes);
          assertThat(weight).isFinite().isNotZero();
        });
    assertThat(edges).hasSize(result.manifest().get("edges").asInt());
    return edges;
  }

  @ParameterizedTest
  @MethodSource("methods")
  void oddInputGivesAGraphOrAClearRefusal(String method) throws IOException {
    double[][] x = values(method);
    assertThat(cli.refusal("learn " + command(method) + " --input", table(method, new double[0][])))
        .contains("no rows");
    double[][] twins =
        Arrays.stream(x)
            .map(row -> Vectors.gather(row, new int[] {0, 1, 2, 3, 4, 1}))
            .toArray(double[][]::new);
    List<double[][]> inputs =
        List.of(
            Arrays.copyOf(x, 1),
            Arrays.copyOf(x, 3),
            Samples.mapped(x, (column, value) -> 1.0),
            twins);
    List<String> outcomes = new ArrayList<>();
    for (double[][] odd : inputs) {
      Path output = cli.fresh("");
      Cli.Outcome outcome =
          Cli.execute(
              "learn " + command(method) + " --input", table(method, odd), "--output", output);
      assertThat(outcome.status()).as(outcome.err()).isIn(0, 2);
      if (outcome.status() == 0) {
        outcomes.add(edges(new Result(output, outcome)).isEmpty() ? "empty" : "graph");
      } else {
        assertThat(outcome.err()).containsOnlyOnce("error: ").doesNotContain("Exception", "NaN");
        outcomes.add("refused");
      }
    }
    assertThat(String.join(" ", outcomes)).as(method).isEqualTo(oddOutcomes(method));
  }

  /** What a method makes of one row, three rows, constant nodes only, and two equal nodes. */
  private static String oddOutcomes(String method) {
    return switch (method) {
      case "smooth", "factor-analysis", "edge-selection", "knn" -> "graph graph graph graph";
      case "ising", "mixed", "cgp", "sem" -> "refused graph empty graph";
      case "neighborhood", "glasso", "svarm", "kernel-svarm" -> "refused empty empty graph";
      case "correlation", "kernel-partial-correlation", "granger" -> "refused refused empty graph";
      case "partial-correlation" -> "refused refused empty refused";
      case "laplacian-gmrf" -> "refused graph empty refused";
      case "spectral-templates", "nonstationary", "deconvolution", "heat-diffusion" ->
          "refused graph refused graph";
      case "cascade-sem" -> "empty graph refused graph";
      case "cascade-likelihood" -> "graph graph refused graph";
      default -> "not stated";
    };
  }

  /** To the methods on distances or times, a constant is a signal like any other. */
  @ParameterizedTest
  @MethodSource("methods")
  void aConstantNodeIsKeptAndHasNoEdges(String method) throws IOException {
    Result result =
        cli.learn(
            command(method),
            table(
                method,
                Samples.mapped(values(method), (column, value) -> column == 2 ? 1 : value)));
    assertThat(edges(result)).isNotEmpty();
    if (!method.matches("smooth|factor-analysis|edge-selection|knn|cascade.*")) {
      assertThat(edges(result).keySet()).noneMatch(pair -> pair.contains("v2"));
      assertThat(result.warnings()).contains("constant", "'v2'");
    }
  }

  @ParameterizedTest
  @MethodSource("methods")
  void theEngineTheOrderOfColumnsAndTheCutIntoFilesChangeNothing(String method) throws IOException {
    Result onThreads = cli.learn(command(method), table(method, values(method)));
    Map<List<String>, Double> whole = edges(onThreads);
    List<String> lines = lines(method, values(method), 4, 2, 0, 5, 1, 3);
    Path parts = Files.createDirectory(cli.fresh(""));
    int[] cuts = {1, 50, 51, lines.size()};
    for (int k = 0; k < 3; k++) {
      Files.write(
          parts.resolve(k + ".csv"),
          Stream.concat(Stream.of(lines.get(0)), lines.subList(cuts[k], cuts[k + 1]).stream())
              .toList());
    }
    Result onSpark = cli.learnAsOnACluster(command(method), parts);
    assertThat(onThreads.manifest().get("engine").asText()).isEqualTo("threads");
    assertThat(onSpark.manifest().get("engine").asText()).isEqualTo("spark");
    Map<List<String>, Double> cut = edges(onSpark);
    assertThat(cut.keySet()).isNotEmpty().isEqualTo(whole.keySet());
    whole.forEach(
        (pair, weight) ->
            assertThat(cut.get(pair))
                .isCloseTo(weight, within(1e-5 * Math.max(1, Math.abs(weight)))));
  }
}
