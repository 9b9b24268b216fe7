package dev.edgewise.precision;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.pairs.PairList;
import dev.edgewise.selection.Grid;
import dev.edgewise.selection.PenaltySearch;
import dev.edgewise.selection.Selection;
import dev.edgewise.simulation.Topology;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LaplacianGmrfTest {
  private static Precision solve(
      double[][] s,
      LaplacianGmrf.Model model,
      LaplacianGmrf.Penalty form,
      double penalty,
      EdgePrior allowed) {
    return new LaplacianGmrf(model, form, allowed, new Stopping(1e-10, 1000))
        .solver(new DenseGram(s), Workers.SERIAL)
        .solve(new double[] {penalty}, null)
        .get(0);
  }

  /** The derivative of the objective by the weight of an edge, over its scale. */
  private static double slope(
      LaplacianGmrf.Model model,
      LaplacianGmrf.Penalty form,
      double penalty,
      double factor,
      double[][] s,
      double[][] w,
      double weight,
      int i,
      int j) {
    boolean free = model == LaplacianGmrf.Model.GENERALIZED;
    double unit = free ? 2 * Math.sqrt(s[i][i] * s[j][j]) : s[i][i] + s[j][j] - 2 * s[i][j];
    double slope = 2 * (w[i][j] - s[i][j]) + (free ? 0 : s[i][i] + s[j][j] - w[i][i] - w[j][j]);
    return slope / unit
        + switch (form) {
          case NONE -> 0;
          case L1 ->
              (model == LaplacianGmrf.Model.LOADED ? factor + 1 : factor) * 2 * penalty / unit;
          case MCP -> Math.max(0, factor * penalty - weight * (free ? unit / 2 : unit) / 1.01);
        };
  }

  @Property(tries = 200, seed = "210")
  void everyModelAndPenaltyIsStationary(
      @ForAll long seed,
      @ForAll LaplacianGmrf.Model model,
      @ForAll LaplacianGmrf.Penalty form,
      @ForAll boolean weighted,
      @ForAll @IntRange(min = 6, max = 200) int rows,
      @ForAll @IntRange(min = 2, max = 25) int n,
      @ForAll @IntRange(max = 8) int common,
      @ForAll @IntRange(min = 1, max = 10) int depth) {
    double[][] s =
        Samples.covariance(
            Samples.mapped(
                Samples.correlated(seed, rows, n, common),
                (j, value) -> value * (1 + j % 3 / 4.0)));
    double penalty = Math.pow(0.7, depth);
    PairList factors = new PairList();
    Random random = new Random(seed);
    IntStream.range(1, weighted ? n : 1)
        .forEach(i -> factors.add(i, random.nextInt(i), random.nextInt(5) / 2.0));
    EdgePrior prior = weighted ? factors.prior(n, 1.5) : EdgePrior.NONE;
    Precision fit = solve(s, model, form, penalty, prior);
    assertThat(fit.certificate().converged()).as("%s", fit.certificate()).isTrue();
    double[][] t = Samples.mirrored(Samples.dense(fit.lower(), n));
    double[][] lifted =
        Samples.mapped(
            t, (j, value) -> value + (model == LaplacianGmrf.Model.COMBINATORIAL ? 1.0 / n : 0));
    double[][] w = Samples.inverse(lifted);
    assertThat(fit.logDeterminant()).isCloseTo(Samples.logDeterminant(lifted), within(1e-8));
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        double slope = slope(model, form, penalty, prior.of(i, j), s, w, -t[i][j], i, j);
        assertThat(t[i][j]).isLessThanOrEqualTo(0);
        assertThat(t[i][j] == 0 ? -slope : Math.abs(slope)).isLessThan(1e-7);
      }
      switch (model) {
        case GENERALIZED -> assertThat(w[i][i]).isCloseTo(s[i][i], withinPercentage(1e-6));
        case COMBINATORIAL -> assertThat(Arrays.stream(t[i]).sum()).isCloseTo(0, within(1e-10));
        case LOADED ->
            assertThat(Arrays.stream(t[i]).sum())
                .isPositive()
                .isCloseTo(Arrays.stream(t[0]).sum(), within(1e-10));
      }
    }
    if (model == LaplacianGmrf.Model.LOADED) {
      assertThat(IntStream.range(0, n).mapToDouble(i -> w[i][i] - s[i][i]).average().orElseThrow())
          .isCloseTo(form == LaplacianGmrf.Penalty.L1 ? penalty : 0, within(1e-7));
    }
  }

  @Test
  void onAllowedTreesAWeightIsOneOverTheVarianceOfTheDifference() {
    double[][] s = Matrices.times(Samples.covariance(Samples.correlated(211, 40, 6, 1)), 1e100);
    PairList forest = new PairList();
    IntStream.of(0, 1, 3).forEach(i -> forest.add(i, i + 1, 1));
    Graph graph =
        solve(
                s,
                LaplacianGmrf.Model.COMBINATORIAL,
                LaplacianGmrf.Penalty.NONE,
                0,
                forest.prior(6, Double.POSITIVE_INFINITY))
            .weights();
    assertThat(graph.sources()).containsExactly(0, 1, 3);
    for (int e = 0; e < 3; e++) {
      int i = graph.sources()[e];
      assertThat(graph.weights()[e])
          .isCloseTo(1 / (s[i][i] + s[i + 1][i + 1] - 2 * s[i][i + 1]), withinPercentage(1e-8));
    }
  }

  @ParameterizedTest
  @EnumSource(LaplacianGmrf.Model.class)
  void barredPairsAreNoEdges(LaplacianGmrf.Model model) {
    PairList star = new PairList();
    IntStream.range(1, 7).forEach(i -> star.add(0, i, 5));
    Precision fit =
        solve(
            Samples.covariance(Samples.correlated(213, 90, 7, 2)),
            model,
            LaplacianGmrf.Penalty.NONE,
            0,
            star.prior(7, Double.POSITIVE_INFINITY));
    assertThat(fit.certificate().converged()).isTrue();
    assertThat(fit.weights().sources()).hasSize(6).containsOnly(0);
  }

  @Test
  void theConcavePenaltyFindsAPlantedLaplacian() {
    Graph planted = new Topology(Topology.Shape.GRID, 36, 4, 1).draw(212);
    double[][] laplacian =
        Samples.mapped(Samples.dense(planted.adjacency(), 36), (j, value) -> -Math.abs(value));
    IntStream.range(0, 36).forEach(i -> laplacian[i][i] = -Arrays.stream(laplacian[i]).sum());
    RealMatrix root =
        Samples.cholesky(Samples.inverse(Samples.mapped(laplacian, (j, value) -> value + 1.0 / 36)))
            .getL();
    Random random = new Random(212);
    double[][] x =
        Stream.generate(
                () -> root.operate(DoubleStream.generate(random::nextGaussian).limit(36).toArray()))
            .limit(2000)
            .toArray(double[][]::new);
    PathSolver<Precision> solver =
        new LaplacianGmrf(
                LaplacianGmrf.Model.COMBINATORIAL,
                LaplacianGmrf.Penalty.MCP,
                EdgePrior.NONE,
                new Stopping(1e-8, 1000))
            .solver(new DenseGram(Samples.covariance(x)), Workers.SERIAL);
    Selection<Precision> chosen =
        new PenaltySearch<>(
                solver, Precision::size, new PrecisionEbic(2000, 36, 0.5), new Grid(1, 1))
            .byScore(null);
    assertThat(Accuracy.of(chosen.fit().weights(), planted).f1()).isGreaterThan(0.98);
    assertThat(solver.solve(new double[1], null).get(0).size())
        .isGreaterThan(3 * planted.edgeCount() / 2);
  }

  @Test
  void aPathStartsWhereTheLastWeightedEdgeLeavesAndUnpenalisedTwinsAreFound() {
    double[][] s = {{1, 0.5, 0.2}, {0.5, 1, 0.1}, {0.2, 0.1, 1}};
    PairList light = new PairList();
    light.add(2, 0, 0.1);
    for (LaplacianGmrf.Model model :
        List.of(LaplacianGmrf.Model.GENERALIZED, LaplacianGmrf.Model.LOADED)) {
      Precision top =
          solve(s, model, LaplacianGmrf.Penalty.L1, PathSolver.SPARSEST, light.prior(3, 1));
      assertThat(top.entryPenalty()).isCloseTo(2, within(1e-12));
      assertThat(solve(s, model, LaplacianGmrf.Penalty.L1, 1.99, light.prior(3, 1)).size()).isOne();
    }
    PairList free = new PairList();
    free.add(1, 0, 0);
    LaplacianGmrf method =
        new LaplacianGmrf(
            LaplacianGmrf.Model.GENERALIZED,
            LaplacianGmrf.Penalty.L1,
            free.prior(2, 1),
            new Stopping(1e-8, 9));
    assertThat(method.twins(new DenseGram(new double[][] {{1, 1}, {1, 1}}), true))
        .containsExactly(0, 1);
  }
}
