package dev.edgewise.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class DirectedModelsTest {
  private static Timeline timeline(int periods, long samples) {
    return Timeline.of(
        new Topology(Topology.Shape.SCALE_FREE, 20, 6, 1).draw(93), periods, 0.25, samples, 93);
  }

  private static double[][] rows(SignalModel model, long first, int count) {
    List<double[]> rows = new ArrayList<>();
    model.generate(first, count, row -> rows.add(row.clone()));
    return rows.toArray(double[][]::new);
  }

  @Test
  void eachPeriodMovesItsShareOfTheEdges() {
    Timeline timeline = timeline(3, 10);
    assertThat(Accuracy.of(timeline.graphs().get(2), timeline.graphs().get(1)))
        .extracting(Accuracy::found, Accuracy::correct)
        .containsExactly(60, 45);
    assertThat(IntStream.range(0, 10).map(timeline::periodOf))
        .containsExactly(0, 0, 0, 0, 1, 1, 1, 2, 2, 2);
  }

  @Test
  void aSeriesFollowsItsEquationAndContinuesAcrossRanges() {
    VarModel model = VarModel.on(timeline(2, 4000), 2, 94);
    double[][] x = rows(model, 0, 4000);
    assertThat(rows(model, 2500, 1500)).isDeepEqualTo(Arrays.copyOfRange(x, 2500, 4000));
    double[][] noise = new double[3998][20];
    for (int t = 2; t < 4000; t++) {
      Graph graph = model.timeline().graphs().get(t / 2000);
      for (int i = 0; i < 20; i++) {
        noise[t - 2][i] = x[t][i] - 0.2 * x[t - 1][i];
      }
      for (int e = 0; e < graph.edgeCount(); e++) {
        noise[t - 2][graph.targets()[e]] -=
            graph.weights()[e] * x[t - model.lagOf(e)][graph.sources()[e]];
      }
    }
    assertThat(
            Samples.largestDifference(
                Samples.covariance(noise), MatrixUtils.createRealIdentityMatrix(20).getData()))
        .isLessThan(0.08);
  }

  @Test
  void structuralSamplesSolveTheirEquation() {
    SemModel model = SemModel.on(timeline(1, 3000), 95);
    RealMatrix w =
        MatrixUtils.createRealMatrix(
            Samples.dense(model.timeline().graphs().get(0).adjacency(), 20));
    double[][] noise =
        Arrays.stream(rows(model, 0, 3000))
            .map(
                row -> {
                  double[] effects = w.operate(Arrays.copyOf(row, 20));
                  return IntStream.range(0, 20)
                      .mapToDouble(i -> 10 * (row[i] - effects[i] - row[20 + i]))
                      .toArray();
                })
            .toArray(double[][]::new);
    assertThat(
            Samples.largestDifference(
                Samples.covariance(noise), MatrixUtils.createRealIdentityMatrix(20).getData()))
        .isLessThan(0.09);
  }
}
