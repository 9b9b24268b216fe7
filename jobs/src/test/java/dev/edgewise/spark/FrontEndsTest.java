package dev.edgewise.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.arrays.ArrayLearner;
import dev.edgewise.arrays.Columns;
import dev.edgewise.arrays.Edges;
import dev.edgewise.arrays.LearnedGraph;
import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.workflows.learn.MethodType;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.linalg.Samples;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every method gives one result from a Dataset, from arrays and from the command line. */
class FrontEndsTest {
  private static final int N = 6;
  private static final String[] NODES = Tables.names(N).toArray(String[]::new);

  /** What some methods need to find edges quickly, by the names of the setters. */
  private static final Map<String, Map<String, Object>> OPTIONS =
      Map.of(
          "ising", Map.of("lambda", 0.02),
          "mixed", Map.of("lambda", 0.05),
          "factor-analysis", Map.of("beta", 5.0),
          "edge-selection", Map.of("edges", 4),
          "knn", Map.of("topK", 2),
          "svarm", Map.of("lags", 2L),
          "cascade-sem", Map.of("lambda", 0.05),
          "cascade-likelihood", Map.of("delay", "exponential"),
          "heat-diffusion", Map.of("restarts", 1, "maxIterations", 3));

  @TempDir Path folder;

  static Stream<String> methods() {
    return Methods.ALL.stream().map(MethodType::name);
  }

  /** Each node follows the one before it, both at once and a step later. */
  private static double[][] values(String method) {
    double[][] x = Samples.correlated(7, 240, N, 0.3);
    IntStream.range(N, x.length * N)
        .filter(k -> k % N > 0)
        .forEach(k -> x[k / N][k % N] += 0.5 * x[k / N - 1][k % N - 1]);
    return method.equals("ising") ? Samples.mapped(x, (column, value) -> value > 0 ? 1.0 : 0) : x;
  }

  private static Object call(Object target, String name, Object... arguments) throws Exception {
    return org.apache.commons.lang3.reflect.MethodUtils.invokeMethod(target, name, arguments);
  }

  private static Object learner(Class<?> front, String method) throws Exception {
    Object learner =
        Arrays.stream(front.getMethods())
            .filter(own -> own.getName().equalsIgnoreCase(method.replace("-", "")))
            .findFirst()
            .orElseThrow()
            .invoke(null);
    for (Map.Entry<String, Object> option : OPTIONS.getOrDefault(method, Map.of()).entrySet()) {
      learner = call(learner, option.getKey(), option.getValue());
    }
    return learner;
  }

  @ParameterizedTest
  @MethodSource("methods")
  void allAgree(String method) throws Exception {
    Cli cli = new Cli(folder);
    double[][] x = values(method);
    Object onDataset = learner(Edgewise.class, method);
    Object onArrays = learner(dev.edgewise.arrays.Learn.class, method);
    StringBuilder command = new StringBuilder(method);
    OPTIONS
        .getOrDefault(method, Map.of())
        .forEach(
            (name, value) ->
                command.append(
                    " --" + name.replaceAll("[A-Z]", "-$0").toLowerCase() + " " + value));
    if (method.equals("nonstationary")) {
      Path file =
          cli.file("src,dst,covariance\nv0,v0,1\nv1,v1,2\nv2,v2,3\nv3,v3,4\nv4,v4,5\nv5,v5,6\n");
      Columns columns =
          Columns.empty()
              .with("src", NODES)
              .with("dst", NODES)
              .with("covariance", 1, 2, 3, 4, 5, 6);
      command.append(" --input-covariances " + file);
      onDataset = call(onDataset, "inputCovariances", LibraryTest.read(file));
      onArrays = call(onArrays, "inputCovariances", columns);
    }
    Path input;
    LearnedGraph graph;
    if (onArrays instanceof ArrayLearner.OnEvents<?> onEvents) {
      double[] times = Arrays.stream(x).flatMapToDouble(Arrays::stream).toArray();
      String[] cascades = new String[times.length];
      String[] nodes = new String[times.length];
      Arrays.setAll(cascades, k -> "c" + k / N);
      Arrays.setAll(nodes, k -> NODES[k % N]);
      input =
          cli.file(
              IntStream.range(0, times.length)
                  .mapToObj(k -> cascades[k] + "," + nodes[k] + "," + times[k])
                  .collect(Collectors.joining("\n", "cascade,node,time\n", "\n")));
      graph = onEvents.fit(cascades, nodes, times);
    } else {
      input = cli.signals(x);
      graph = ((ArrayLearner.OnSignals<?>) onArrays).fit(x, NODES);
    }
    Result expected = cli.learn(command.toString(), input);
    try (Network network = ((DatasetLearner<?>) onDataset).fit(LibraryTest.read(input))) {
      LibraryTest.assertSame(network, expected);
      assertThat(network.diagnostics().warnings()).isEqualTo(graph.warnings());
      assertThat(network.tables()).isEqualTo(graph.tables());
      for (String table : network.tables()) {
        List<Row> rows = network.table(table).collectAsList();
        assertThat(rows).hasSameSizeAs(expected.rows(table)).hasSize(graph.table(table).size());
      }
    }
    Edges edges = graph.edges();
    assertThat(IntStream.range(0, edges.size()))
        .map(
            e ->
                graph.nodes().get(edges.sources()[e]) + " " + graph.nodes().get(edges.targets()[e]))
        .isEqualTo(expected.pairs());
    assertThat(edges.weights()).containsExactly(expected.numbers("edges", "weight"), within(1e-6));
    assertThat(edges.directed()).isEqualTo(expected.manifest().get("directed").asBoolean());
  }
}
