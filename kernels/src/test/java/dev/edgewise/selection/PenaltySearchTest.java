package dev.edgewise.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Stopping;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.simulation.GaussianModel;
import dev.edgewise.simulation.Topology;
import dev.edgewise.statistical.Neighborhood;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PenaltySearchTest {
  private static GaussianModel planted(int nodes, long seed) {
    return GaussianModel.on(new Topology(Topology.Shape.RANDOM, nodes, 4, 1).draw(seed), seed);
  }

  private static double[][] draw(GaussianModel model, int rows) {
    List<double[]> x = new ArrayList<>();
    model.generate(0, rows, row -> x.add(row.clone()));
    return x.toArray(double[][]::new);
  }

  private static Graph graph(Fit fit) {
    return Neighborhood.graph(fit.coefficients(), Rule.OR);
  }

  private static PenaltySearch search(double[][] x) {
    int n = x[0].length;
    try (MomentsAccumulator accumulator = MomentsAccumulator.tall(n, Backend.get())) {
      Arrays.stream(x).forEach(accumulator::accept);
      Gram gram = accumulator.moments().gram(true);
      PathSolver solver =
          (penalties, start) ->
              Lasso.path(
                  gram, Neighborhood.regressions(n), penalties, start, new Stopping(1e-8, 1000));
      return new PenaltySearch(
          solver, fit -> graph(fit).edgeCount(), new Ebic(x.length, n, 1, 0, 0.5), 1);
    }
  }

  @Property(tries = 5, seed = "13")
  void ebicRecoversAPlantedGraphAndStopsEarly(@ForAll long seed) {
    GaussianModel model = planted(80, seed);
    Selection selection = search(draw(model, 3000)).byScore(null);
    assertThat(Accuracy.of(graph(selection.fit()), model.truth()).f1()).isGreaterThan(0.95);
    assertThat(selection.doubts()).isEmpty();
    assertThat(selection.path().get(0).edges()).isZero();
    assertThat(selection.path().get(1).edges()).isPositive();
    assertThat(selection.path().get(selection.path().size() - 1).edges()).isLessThan(800);
  }

  @Test
  void ebicStaysSparseWithFewerSamplesThanNodes() {
    GaussianModel model = planted(200, 14);
    Accuracy accuracy =
        Accuracy.of(graph(search(draw(model, 80)).byScore(null).fit()), model.truth());
    assertThat(accuracy.precision()).isGreaterThan(0.6);
    assertThat(accuracy.correct()).isGreaterThan(50);
  }

  @Test
  void theScoreOfTwoNodesHasItsClosedForm() {
    double[][] x = Samples.correlated(15, 50, 2, 1);
    double[][] s = Samples.covariance(x);
    double expected =
        2
            * (50 * Math.log(1 - s[0][1] * s[0][1] / (s[0][0] * s[1][1]))
                + Math.log(50)
                + Math.log(2));
    Selection selection = search(x).byScore(null);
    assertThat(selection.path().get(1).score()).isCloseTo(expected, within(1e-9));
    assertThat(selection.doubts()).isEmpty();
  }

  @Property(tries = 10, seed = "16")
  void edgesAmongIndependentNodesAreDoubted(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] noise =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(100).toArray())
            .limit(100)
            .toArray(double[][]::new);
    Selection selection = search(noise).byScore(null);
    assertThat(graph(selection.fit()).edgeCount()).isLessThan(30);
    assertThat(selection.doubts().contains(Selection.Doubt.LIKE_CHANCE))
        .isEqualTo(graph(selection.fit()).edgeCount() > 0);
  }

  @Test
  void twoSamplesSupportNoEdge() {
    Selection selection = search(Samples.correlated(17, 2, 6, 1)).byScore(null);
    assertThat(graph(selection.fit()).edgeCount()).isZero();
    assertThat(selection.doubts()).containsExactly(Selection.Doubt.AT_PATH_END);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 17, 100, 400})
  void findsTheWantedNumberOfEdges(int wanted) {
    Selection selection = search(draw(planted(50, 18), 300)).byEdges(wanted);
    assertThat(graph(selection.fit()).edgeCount()).isCloseTo(wanted, withinPercentage(0.5));
    assertThat(selection.doubts()).isEmpty();
  }

  @Test
  void saysWhenSoManyEdgesCannotBeHad() {
    Selection selection = search(draw(planted(40, 19), 6)).byEdges(700);
    assertThat(graph(selection.fit()).edgeCount()).isBetween(40, 200);
    assertThat(selection.doubts()).contains(Selection.Doubt.EDGES_MISSED);
  }
}
