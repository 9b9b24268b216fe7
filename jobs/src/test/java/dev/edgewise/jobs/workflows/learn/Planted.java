package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Signals on a planted graph that suit a method, and the options that it needs for them. */
record Planted(Cli cli, String method, Path input, Result simulated) {
  static final int NODES = 12;

  static Planted of(Cli cli, String name) throws IOException {
    MethodType type = Methods.named(name);
    String model =
        switch (name) {
          case "laplacian-gmrf", "smooth", "factor-analysis", "edge-selection", "knn" -> "smooth";
          case "spectral-templates", "deconvolution" -> "filtered";
          case "heat-diffusion" -> "heat";
          case "nonstationary", "cgp", "sem" -> name;
          default ->
              type.is(Method.OnEvents.class)
                  ? "cascade"
                  : type.is(Method.OnSeries.class) ? "var" : "gaussian";
        };
    Result simulated =
        cli.run(
            "simulate --format csv --degree 2.5 --nodes " + NODES + " --model " + model,
            "--samples",
            model.matches("filtered|nonstationary") ? 3000 : 600);
    String options =
        switch (name) {
          case "sem" -> " --exogenous-prefix u_";
          case "nonstationary" ->
              " --process-column process --input-covariances " + simulated.folder();
          default -> "";
        };
    return new Planted(
        cli,
        name + options + " --no-report",
        name.equals("ising")
            ? cli.signals(Samples.mapped(signals(simulated), (column, value) -> Math.signum(value)))
            : simulated.folder(),
        simulated);
  }

  static double[][] signals(Result simulated) {
    return simulated.rows("signals").stream()
        .map(row -> row.values().stream().mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  Result learn(String options) {
    return cli.learn(method + " " + options, input);
  }

  /** Whether the nodes of an edge are joined in the planted graph, in either direction. */
  Predicate<Map<String, String>> isTrue() {
    Set<Set<String>> pairs =
        simulated.rows("truth").stream().map(Planted::ends).collect(Collectors.toSet());
    return edge -> pairs.contains(ends(edge));
  }

  /** The F1 of a result's pairs, whatever their direction. */
  double f1(Result found) {
    List<Map<String, String>> edges = found.rows("edges");
    return 2.0
        * pairs(edges.stream().filter(isTrue()))
        / (pairs(edges.stream()) + pairs(simulated.rows("truth").stream()));
  }

  private static long pairs(Stream<Map<String, String>> edges) {
    return edges.map(Planted::ends).distinct().count();
  }

  private static Set<String> ends(Map<String, String> edge) {
    return Set.of(edge.get("src"), edge.get("dst"));
  }
}
