package dev.edgewise.coupled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.diffusion.Planted;
import dev.edgewise.diffusion.Templates;
import dev.edgewise.diffusion.WeightedModel;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.precision.Glasso;
import dev.edgewise.precision.PrecisionLayer;
import dev.edgewise.smooth.FactorAnalysis;
import dev.edgewise.smooth.FactorLayer;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.smooth.SmoothLayer;
import dev.edgewise.smooth.SmoothModel;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JointTest {
  private static final int N = 5;
  private static final Stopping TIGHT = new Stopping(1e-10, 20_000);
  private static final Glasso GLASSO = new Glasso(EdgePrior.NONE, false, false, TIGHT, N);
  private static final List<Moments> PERIODS =
      IntStream.range(0, 4)
          .mapToObj(t -> Samples.moments(Samples.correlated(t, 4 + 20 * t, N, t / 2.0)))
          .toList();
  private static final List<double[][]> DISTANCES =
      PERIODS.stream()
          .map(
              period ->
                  Matrices.times(Distances.of(period, false).pairs().dense(), 1.0 / period.count()))
          .toList();

  private static List<Layer> glassos() {
    return PERIODS.stream()
        .<Layer>map(
            period ->
                new PrecisionLayer(
                    GLASSO,
                    Packed.of(period.gram(true).dense()),
                    0.1,
                    1,
                    DoubleStream.generate(() -> 1).limit(N).toArray()))
        .toList();
  }

  private static List<double[][]> solve(List<Layer> layers, Coupling coupling) {
    Joint joint = new Joint(layers, coupling, Workers.SERIAL, 3);
    Splitting.Iterate end = joint.minimise(joint.at(Packed.of(Matrices.identity(N))), TIGHT);
    assertThat(end.certificate().converged()).as("%s %s", coupling, end.certificate()).isTrue();
    return IntStream.range(0, layers.size())
        .mapToObj(t -> Packed.matrix(joint.solution(end, t)))
        .toList();
  }

  private static double[][] mean(List<double[][]> matrices) {
    double[][] mean = new double[N][N];
    matrices.forEach(matrix -> Matrices.addScaled(1.0 / matrices.size(), matrix, mean));
    return mean;
  }

  private static double[][] glasso(double[][] covariance) {
    return Samples.mirrored(
        GLASSO
            .solver(new DenseGram(covariance), Workers.SERIAL)
            .solve(new double[] {0.1}, null)
            .get(0)
            .lower()
            .dense());
  }

  @ParameterizedTest
  @EnumSource(Coupling.Kind.class)
  void aFaintCouplingGivesSeparateFitsAndAStrongOneThePooledFit(Coupling.Kind kind) {
    List<double[][]> covariances =
        PERIODS.stream().map(period -> period.gram(true).dense()).toList();
    List<double[][]> faint = solve(glassos(), new Coupling(kind, 1e-11, true));
    IntStream.range(0, 4)
        .forEach(
            t ->
                assertThat(Samples.largestDifference(faint.get(t), glasso(covariances.get(t))))
                    .isLessThan(1e-6));
    for (boolean ordered : new boolean[] {true, false}) {
      assertThat(solve(glassos(), new Coupling(kind, 1e9, ordered)))
          .allMatch(fit -> Samples.largestDifference(fit, glasso(mean(covariances))) < 1e-6);
    }
  }

  /** The layers' own units change the steps, and must not change the answer. */
  @ParameterizedTest
  @EnumSource(Coupling.Kind.class)
  void theSolutionDoesNotDependOnTheLayersUnits(Coupling.Kind kind) {
    double[] units = {1, 2, 0.5, 1.5, 1};
    List<Layer> scaled =
        PERIODS.stream()
            .map(period -> Packed.of(period.gram(true).dense()))
            .<Layer>map(
                packed ->
                    new PrecisionLayer(
                        GLASSO,
                        Packed.fill(N, (i, j, place) -> packed[place] / units[i] / units[j]),
                        0.1,
                        1,
                        units))
            .toList();
    Coupling coupling = new Coupling(kind, 0.04, true);
    double[][] found = solve(scaled, coupling).get(1);
    IntStream.range(0, N)
        .forEach(i -> Arrays.setAll(found[i], j -> found[i][j] / units[i] / units[j]));
    assertThat(Samples.largestDifference(found, solve(glassos(), coupling).get(1)))
        .isLessThan(1e-6);
  }

  /**
   * The definition, written out. That of {@code node} is a minimum itself, found by reweighting.
   */
  private static double norm(Coupling.Kind kind, double[][] x) {
    double[] sizes = DoubleStream.generate(() -> 1).limit(N).toArray();
    for (int round = 0; kind == Coupling.Kind.NODE && round < 3000; round++) {
      double[] last = sizes.clone();
      Arrays.setAll(
          sizes,
          j ->
              1e-30
                  + Math.sqrt(
                      IntStream.range(0, N)
                          .mapToDouble(i -> Math.pow(x[i][j] * last[j] / (last[i] + last[j]), 2))
                          .sum()));
    }
    return kind == Coupling.Kind.NODE
        ? Arrays.stream(sizes).sum()
        : Arrays.stream(x)
            .mapToDouble(
                column ->
                    switch (kind) {
                      case SQUARED -> Vectors.dot(column, column);
                      case L1 -> Arrays.stream(column).map(Math::abs).sum();
                      case GROUP -> Math.sqrt(Vectors.dot(column, column));
                      default -> Vectors.largest(column);
                    })
            .sum();
  }

  private static double objective(List<double[][]> fits, Coupling coupling) {
    double sum = 0;
    for (int t = 0; t < fits.size(); t++) {
      double[][] fit = fits.get(t);
      sum +=
          Matrices.dot(PERIODS.get(t).gram(true).dense(), fit)
              - Samples.logDeterminant(fit)
              + 0.1 * (norm(Coupling.Kind.L1, fit) - Matrices.dot(fit, Matrices.identity(N)));
      for (int u = coupling.ordered() ? Math.max(0, t - 1) : 0; u < t; u++) {
        double[][] difference = Matrices.copy(fit);
        Matrices.addScaled(-1, fits.get(u), difference);
        sum += coupling.eta() * norm(coupling.kind(), difference);
      }
    }
    return sum;
  }

  @ParameterizedTest
  @EnumSource(Coupling.Kind.class)
  void noNearbyPointOrOtherEtaHasALowerObjective(Coupling.Kind kind) {
    for (boolean ordered : new boolean[] {true, false}) {
      Coupling coupling = new Coupling(kind, 0.04, ordered);
      List<double[][]> fits = solve(glassos(), coupling);
      double lowest = objective(fits, coupling);
      for (double factor : new double[] {0.9, 1.1}) {
        assertThat(
                objective(solve(glassos(), new Coupling(kind, 0.04 * factor, ordered)), coupling))
            .isGreaterThan(lowest);
      }
      SplittableRandom random = new SplittableRandom(1);
      for (int k = 0; k < 30; k++) {
        List<double[][]> moved = fits.stream().map(Matrices::copy).toList();
        int i = random.nextInt(N);
        int j = random.nextInt(N);
        double step = random.nextBoolean() ? 1e-3 : -1e-3;
        moved
            .subList(random.nextInt(4), 4)
            .forEach(
                fit -> {
                  fit[i][j] += step;
                  fit[j][i] += step;
                });
        assertThat(objective(moved, coupling)).isGreaterThan(lowest - 1e-7);
      }
    }
  }

  @Property(tries = 12, seed = "3")
  void takingThePenaltyWithTheCouplingChangesNoSolution(
      @ForAll long seed, @ForAll boolean ordered, @ForAll boolean alike) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Layer> layers =
        glassos().stream()
            .<Layer>map(layer -> new WeightedLayer(layer, alike ? 2 : random.nextDouble(0.1, 3)))
            .toList();
    Coupling coupling = new Coupling(Coupling.Kind.L1, random.nextDouble(0.01, 0.2), ordered);
    Joint apart = new Joint(layers, coupling, Workers.SERIAL, 1);
    Joint merged = apart.merging();
    assertThat(merged.merged()).isEqualTo(ordered || alike);
    double[] start = Packed.of(Matrices.identity(N));
    Splitting.Iterate expected = apart.minimise(apart.at(start), TIGHT);
    Splitting.Iterate stopped = apart.minimise(apart.at(start), new Stopping(1e-10, 5));
    for (Splitting.Iterate from : List.of(merged.at(start), stopped)) {
      Splitting.Iterate end = merged.solve(from, TIGHT);
      for (int t = 0; t < layers.size(); t++) {
        assertThat(merged.solution(end, t))
            .containsExactly(apart.solution(expected, t), within(1e-7));
      }
    }
  }

  @Property(tries = 200, seed = "2")
  void theChainsProximalMapIsOptimal(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 12) int periods) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] y = random.doubles(periods).toArray();
    double c = random.nextDouble(0.5);
    double[] x = y.clone();
    double[] weights = random.doubles(periods, 0.2, 3).toArray();
    new Fusion(weights, true).absolute(x, c);
    double dual = 0;
    for (int t = 0; t < periods; t++) {
      dual += weights[t] * (x[t] - y[t]);
      double jump = t == periods - 1 ? 0 : x[t + 1] - x[t];
      assertThat(dual)
          .isCloseTo(c * Math.signum(jump), within(1e-12 + (jump == 0 && t < periods - 1 ? c : 0)));
    }
  }

  @ParameterizedTest
  @EnumSource(SmoothModel.class)
  void smoothPeriodsHaveBothLimits(SmoothModel model) {
    List<Layer> layers =
        DISTANCES.stream().<Layer>map(z -> SmoothLayer.of(z, model, 2, 0.7)).toList();
    checkLimits(
        layers,
        z ->
            new Smooth(model, 2, 0.7, Double.NaN, TIGHT)
                .learn(Pairs.of(new DenseGram(z)))
                .graph()
                .adjacency()
                .dense());
  }

  @Test
  void factorAnalysisHasBothLimits() {
    checkLimits(
        DISTANCES.stream().<Layer>map(z -> FactorLayer.of(z, 0.1, 0.2)).toList(),
        z ->
            Planted.laplacian(
                new FactorAnalysis(0.1, TIGHT).learn(z, 0.2).graph().adjacency().dense()));
  }

  private static void checkLimits(List<Layer> layers, UnaryOperator<double[][]> alone) {
    List<double[][]> faint = solve(layers, new Coupling(Coupling.Kind.SQUARED, 1e-11, true));
    IntStream.range(0, 4)
        .forEach(
            t ->
                assertThat(Samples.largestDifference(faint.get(t), alone.apply(DISTANCES.get(t))))
                    .isLessThan(1e-6));
    assertThat(solve(layers, new Coupling(Coupling.Kind.L1, 1e9, true)))
        .allMatch(fit -> Samples.largestDifference(fit, alone.apply(mean(DISTANCES))) < 1e-6);
  }

  @Test
  void templatesHaveTheirOwnOptimumUnderAFaintCoupling() {
    WeightedModel model = new WeightedModel(0, TIGHT);
    List<Templates> templates =
        PERIODS.stream()
            .skip(1)
            .map(period -> Templates.of(period.gram(false).dense(), false, N, false, 0))
            .toList();
    List<double[][]> faint =
        solve(
            templates.stream().map(own -> model.layer(own, 1)).toList(),
            new Coupling(Coupling.Kind.L1, 1e-11, true));
    IntStream.range(0, 3)
        .forEach(
            t ->
                assertThat(
                        Samples.largestDifference(
                            faint.get(t), model.learn(templates.get(t), Workers.SERIAL).shift()))
                    .isLessThan(1e-5));
  }
}
