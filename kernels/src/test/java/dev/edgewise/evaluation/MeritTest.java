package dev.edgewise.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Samples;
import dev.edgewise.moments.Moments;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MeritTest {
  /** One node is the other's value of three steps before, which is half of all variance. */
  @Test
  void aDirectedGraphPredictsFromAllLags() {
    Random random = new Random(1);
    double[][] x = new double[20_000][2];
    for (int t = 3; t < x.length; t++) {
      x[t] = new double[] {random.nextGaussian(), x[t - 3][0]};
    }
    Graph graph = new Graph(2, true, new int[] {0}, new int[] {1}, new double[] {1});
    for (int lags = 1; lags <= 4; lags++) {
      Moments windows = Samples.moments(Samples.windows(x, lags));
      assertThat(Merit.prediction(graph, windows, windows))
          .isCloseTo(lags < 3 ? 0 : 0.5, within(0.01));
    }
  }
}
