package dev.edgewise.jobs.workflows.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.pairs.ChosenPairs;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.util.FastMath;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Over a million edges go from tasks to storage. */
class StreamedEdgesTest {
  private static final int NODES = 1600;
  private static final int SAMPLES = 30;

  private final double[][] x = Samples.correlated(412, SAMPLES, NODES, 1.4);

  @TempDir Path folder;

  /**
   * Passes on each edge as its two nodes' numbers and its further columns, and checks the counts.
   */
  private static void forEachEdge(Result result, Consumer<double[]> check) throws IOException {
    double[] degrees = new double[NODES];
    BitSet seen = new BitSet();
    try (Stream<String> lines = Files.lines(result.folder().resolve("edges.csv"))) {
      lines
          .skip(1)
          .map(
              line ->
                  Arrays.stream(line.replace("v", "").split(","))
                      .mapToDouble(Double::parseDouble)
                      .toArray())
          .forEach(
              edge -> {
                degrees[(int) edge[0]]++;
                degrees[(int) edge[1]]++;
                seen.set((int) (edge[0] * NODES + edge[1]));
                check.accept(edge);
              });
    }
    assertThat(result.numbers("vertices", "degree")).isEqualTo(degrees);
    assertThat(result.manifest().get("edges").asInt())
        .isEqualTo(seen.cardinality())
        .isEqualTo((int) Arrays.stream(degrees).sum() / 2)
        .isGreaterThan(ChosenPairs.BATCH);
    try (Stream<Path> beside = Files.list(result.folder().getParent())) {
      assertThat(beside).noneMatch(path -> path.getFileName().toString().startsWith("."));
    }
  }

  @Test
  void discoveriesAreThoseOfTheTextbookProcedure() throws IOException {
    double[][] r = new PearsonsCorrelation(x).getCorrelationMatrix().getData();
    double[] sizes =
        IntStream.range(0, NODES)
            .boxed()
            .flatMapToDouble(i -> Arrays.stream(r[i], 0, i))
            .map(value -> -Math.abs(value))
            .sorted()
            .toArray();
    double[] q = new double[sizes.length + 1];
    q[sizes.length] = 1;
    for (int rank = sizes.length; rank > 0; rank--) {
      double p = Erf.erfc(FastMath.atanh(-sizes[rank - 1]) * Math.sqrt((SAMPLES - 3) / 2.0));
      q[rank - 1] = Math.min(q[rank], p * sizes.length / rank);
    }
    Cli cli = new Cli(folder);
    Result result = cli.learnAsOnACluster("correlation --fdr 0.05 --plan wide", cli.signals(x));
    double[] worst = {0};
    forEachEdge(
        result,
        edge -> {
          double expected = r[(int) edge[0]][(int) edge[1]];
          worst[0] =
              Math.max(
                  worst[0],
                  Math.abs(edge[2] - expected)
                      + Math.abs(edge[4] / q[Arrays.binarySearch(sizes, -Math.abs(expected))] - 1));
        });
    assertThat(worst[0]).isLessThan(1e-9);
    assertThat(result.manifest().get("edges").asLong())
        .isEqualTo(Arrays.stream(q).filter(value -> value <= 0.05).count())
        .isLessThan(sizes.length);
    assertThat(result.outcome().out()).contains(Words.number(-sizes[0]));
  }

  @Test
  void nearPairsGetTheWeightsOfTheirMeanDistance() throws IOException {
    Cli cli = new Cli(folder);
    Result result = cli.learnAsOnACluster("knn --threshold 125", cli.signals(x));
    double[][] z = new double[NODES][NODES];
    for (double[] row : x) {
      IntStream.range(0, NODES)
          .forEach(i -> Arrays.setAll(z[i], j -> z[i][j] + Math.pow(row[i] - row[j], 2)));
    }
    DoubleSummaryStatistics near =
        IntStream.range(0, NODES)
            .boxed()
            .flatMapToDouble(i -> Arrays.stream(z[i], 0, i))
            .filter(value -> value <= 125)
            .summaryStatistics();
    double[] worst = {0};
    forEachEdge(
        result,
        edge ->
            worst[0] =
                Math.max(
                    worst[0],
                    Math.abs(
                        edge[2] - Math.exp(-z[(int) edge[0]][(int) edge[1]] / near.getAverage()))));
    assertThat(worst[0]).isLessThan(1e-12);
    assertThat(result.manifest().get("edges").asLong()).isEqualTo(near.getCount());
  }
}
