package dev.edgewise.diffusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.smooth.KeptMilestones;
import dev.edgewise.smooth.Priors;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.optim.MaxIter;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemplatesTest {
  private static final Stopping TIGHT = new Stopping(1e-10, 100_000);

  private static Templates templates(
      double[][] shift, boolean laplacian, int known, int samples, SplittableRandom random) {
    return Templates.of(
        Planted.covariance(Planted.filter(shift, 1.1, 0.7, -0.4, 0.3), samples, random),
        laplacian,
        known,
        false,
        samples);
  }

  private static TemplateModel.Solution solve(
      Templates templates, EigenvectorModel.Objective objective, boolean spectral, double epsilon) {
    TemplateModel.Solution found =
        new EigenvectorModel(objective, spectral, epsilon, 0, TIGHT)
            .learn(templates, Workers.SERIAL);
    assertThat(found.certificate().converged())
        .as("%s %s", objective, found.certificate())
        .isTrue();
    return found;
  }

  /** Factors from 0 to 3, and bars on some pairs that are no edges of a shift. */
  private static EdgePrior allowing(double[][] shift, SplittableRandom random) {
    return Priors.of(
        shift.length,
        1,
        (i, j) -> shift[i][j] == 0 && random.nextInt(3) == 0 ? Priors.BARRED : random.nextInt(4));
  }

  @Property(tries = 6, seed = "1")
  void anExactCovarianceGivesTheExactShift(
      @ForAll @IntRange(min = 0, max = 1000) int seed, @ForAll boolean laplacian) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] shift =
        laplacian
            ? Planted.laplacian(Planted.adjacency(16, random))
            : Planted.adjacency(16, random);
    Templates templates = templates(shift, laplacian, 16, 0, random);
    assertThat(templates.identifies()).isNotEqualTo(laplacian);
    TemplateModel.Solution weighted = new WeightedModel(4, TIGHT).learn(templates, Workers.SERIAL);
    assertThat(Planted.errorUpToScale(weighted.shift(), shift)).isLessThan(1e-6);
    assertThat(weighted.graph().edgeCount()).isEqualTo(Graph.of(shift, false).edgeCount());
    assertThat(
            Planted.errorUpToScale(
                solve(
                        templates,
                        laplacian
                            ? EigenvectorModel.Objective.REWEIGHTED
                            : EigenvectorModel.Objective.L1,
                        false,
                        Double.NaN)
                    .shift(),
                shift))
        .isLessThan(1e-6);
  }

  @Test
  void mostOfTheTemplatesAreEnough() {
    SplittableRandom random = new SplittableRandom(2);
    double[][] shift = Planted.adjacency(16, random);
    Templates partial = templates(shift, false, 12, 0, random);
    assertThat(partial.unresolved()).isEqualTo(6);
    assertThat(
            Planted.errorUpToScale(
                solve(partial, EigenvectorModel.Objective.L1, false, 0).shift(), shift))
        .isLessThan(1e-6);
  }

  /**
   * A Laplacian's eigenvalues are free enough for the programs to have an interior. The variables
   * are those, and a bound on the weights.
   */
  @Property(tries = 20, seed = "3")
  void theLinearObjectivesAreThoseOfTheSimplexMethod(
      @ForAll @IntRange(min = 0, max = 1000) int seed,
      @ForAll boolean largest,
      @ForAll boolean restricted) {
    int n = 7;
    SplittableRandom random = new SplittableRandom(seed);
    double[][] shift = Planted.laplacian(Planted.adjacency(n, random));
    double[][] v = new EigenDecomposition(MatrixUtils.createRealMatrix(shift)).getV().getData();
    EdgePrior prior = restricted ? allowing(shift, random) : EdgePrior.NONE;
    double[] costs = new double[n];
    costs[n - 1] = largest ? 1 : 0;
    List<LinearConstraint> constraints = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        double[] entry = Vectors.times(v[i], v[j]);
        entry[n - 1] = 0;
        if (j < i || i == 0) {
          constraints.add(
              new LinearConstraint(
                  entry,
                  i == 0 || !prior.allows(i, j) ? Relationship.EQ : Relationship.LEQ,
                  i == 0 ? 1 : 0));
        }
        if (j < i && !largest && prior.allows(i, j)) {
          Vectors.addScaled(-prior.of(i, j), entry, costs, 0, n);
        }
        entry[n - 1] = 1;
        if (j < i) {
          constraints.add(new LinearConstraint(entry, Relationship.GEQ, 0));
        }
      }
    }
    double optimum =
        new SimplexSolver(1e-10)
            .optimize(
                new MaxIter(10_000),
                new LinearObjectiveFunction(costs, 0),
                new LinearConstraintSet(constraints),
                PivotSelectionRule.BLAND)
            .getValue();
    Graph graph =
        solve(
                templates(shift, true, n, 0, random).restricted(prior),
                largest ? EigenvectorModel.Objective.MAX : EigenvectorModel.Objective.L1,
                false,
                0)
            .graph();
    Priors.assertAllowed(graph, prior);
    DoubleStream weights =
        IntStream.range(0, graph.edgeCount())
            .mapToDouble(
                e ->
                    graph.weights()[e]
                        * (largest ? 1 : prior.of(graph.sources()[e], graph.targets()[e])));
    assertThat(largest ? weights.max().orElseThrow() : weights.sum())
        .isCloseTo(optimum, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachObjectiveIsLowestAtItsOwnSolutionAndTheBoundHolds(boolean spectral) {
    SplittableRandom random = new SplittableRandom(4);
    Templates templates = templates(Planted.adjacency(8, random), false, 8, 500, random);
    TemplateModel.Solution least = solve(templates, EigenvectorModel.Objective.L1, spectral, 0);
    assertThat(least.bound()).isEqualTo(least.least()).isGreaterThan(1e-3);
    List<TemplateModel.Solution> found =
        Stream.of(
                EigenvectorModel.Objective.L1,
                EigenvectorModel.Objective.FROBENIUS,
                EigenvectorModel.Objective.MAX)
            .map(objective -> solve(templates, objective, spectral, 2 * least.least()))
            .toList();
    List<ToDoubleFunction<double[]>> measures =
        List.of(w -> Arrays.stream(w).sum(), w -> Vectors.dot(w, w), Vectors::largest);
    RealMatrix v = MatrixUtils.createRealMatrix(templates.eigen().vectors());
    for (int k = 0; k < 3; k++) {
      ToDoubleFunction<double[]> measure = measures.get(k);
      assertThat(measure.applyAsDouble(found.get(k).graph().weights()))
          .isEqualTo(
              found.stream()
                  .mapToDouble(other -> measure.applyAsDouble(other.graph().weights()))
                  .min()
                  .orElseThrow());
      RealMatrix rotated =
          v.multiply(MatrixUtils.createRealMatrix(found.get(k).shift())).multiply(v.transpose());
      IntStream.range(0, 8).forEach(a -> rotated.setEntry(a, a, 0));
      assertThat(
              spectral
                  ? Vectors.largest(Matrices.flat(rotated.getData()))
                  : rotated.getFrobeniusNorm())
          .isLessThan(2 * least.least() + 1e-7);
      assertThat(Arrays.stream(found.get(k).shift()[0]).sum()).isCloseTo(1, within(1e-7));
    }
  }

  /**
   * The second eigenvalue is at most N / (N - 1) times any degree, and the complete graph has every
   * basis.
   */
  @Test
  void theFiedlerValueReachesItsBound() {
    SplittableRandom random = new SplittableRandom(5);
    double[][] found =
        solve(
                templates(Planted.laplacian(Planted.adjacency(8, random)), true, 8, 0, random),
                EigenvectorModel.Objective.FIEDLER,
                false,
                0)
            .shift();
    assertThat(new EigenDecomposition(MatrixUtils.createRealMatrix(found)).getRealEigenvalue(6))
        .isCloseTo(8.0 / 7, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theUnrefinedWeightedModelIsOptimal(boolean restricted) {
    EdgePrior prior = restricted ? Priors.random(6, 12, 1, 0, 3, Priors.BARRED) : EdgePrior.NONE;
    SplittableRandom random = new SplittableRandom(6);
    Templates templates = templates(Planted.adjacency(12, random), false, 12, 2000, random);
    double[][] a =
        new WeightedModel(0, TIGHT).learn(templates.restricted(prior), Workers.SERIAL).shift();
    Priors.assertAllowed(Graph.of(a, false), prior);
    RealMatrix v = MatrixUtils.createRealMatrix(templates.eigen().vectors());
    RealMatrix rotated = v.multiply(MatrixUtils.createRealMatrix(a)).multiply(v.transpose());
    double[] trust = templates.trust();
    IntStream.range(0, 144)
        .forEach(k -> rotated.multiplyEntry(k / 12, k % 12, trust[Packed.place(k / 12, k % 12)]));
    double[][] gradient = v.transpose().multiply(rotated).multiply(v).getData();
    double level = Matrices.dot(gradient, a) / 12;
    IntStream.range(0, 144)
        .filter(k -> k % 13 != 0 && prior.allows(k / 12, k % 12))
        .forEach(
            k ->
                assertThat(gradient[k / 12][k % 12] - level)
                    .isBetween(-1e-8, a[k / 12][k % 12] > 0 ? 1e-8 : 1e9));
  }

  @Test
  void repeatedEigenvaluesAreUnresolved() {
    Templates white = Templates.of(Matrices.identity(5), false, 5, false, 0);
    assertThat(white.unresolved()).isEqualTo(10);
    assertThat(white.identifies()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyModelAndItsLayerKeepToTheAllowedPairs(boolean laplacian) {
    SplittableRandom random = new SplittableRandom(7);
    double[][] a = Planted.adjacency(8, random);
    EdgePrior prior = Priors.random(7, 8, 1, 0, 3, Priors.BARRED);
    Templates templates =
        templates(laplacian ? Planted.laplacian(a) : a, laplacian, 8, 2000, random)
            .restricted(prior);
    Stopping stopping = new Stopping(1e-7, 100_000);
    List<TemplateModel> models = new ArrayList<>(List.of(new WeightedModel(4, stopping)));
    for (EigenvectorModel.Objective objective : EigenvectorModel.Objective.values()) {
      if (laplacian || objective != EigenvectorModel.Objective.FIEDLER) {
        models.add(new EigenvectorModel(objective, false, Double.NaN, 0, stopping));
      }
    }
    models.add(new EigenvectorModel(EigenvectorModel.Objective.L1, true, Double.NaN, 0, stopping));
    for (TemplateModel model : models) {
      TemplateModel.Solution found = model.learn(templates, Workers.SERIAL);
      assertThat(found.certificate().converged()).as("%s", model).isTrue();
      Priors.assertAllowed(found.graph(), prior);
    }
    double[] complete = Packed.fill(8, (i, j, place) -> laplacian ? -1 : 1);
    for (TemplateModel model : models.subList(0, 2)) {
      Layer layer = model.layer(templates, 1);
      for (Layer round : List.of(layer, layer.next(complete))) {
        Priors.assertAllowed(Graph.of(Packed.matrix(round.prox(0, complete, 1)), false), prior);
      }
    }
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                new EigenvectorModel(EigenvectorModel.Objective.L1, false, 1, 7, TIGHT)
                    .learn(templates, Workers.SERIAL));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> templates.restricted(EdgePrior.NONE.withSources(8, new int[0])));
  }

  @Test
  void aLargeFactorDrivesAnEdgeOutOfTheWeightedModel() {
    SplittableRandom random = new SplittableRandom(8);
    Templates templates = templates(Planted.adjacency(12, random), false, 12, 20_000, random);
    WeightedModel model = new WeightedModel(4, TIGHT);
    assertThat(model.learn(templates, Workers.SERIAL).shift()[1][0]).isPositive();
    EdgePrior doubt = Priors.of(12, 1, (i, j) -> i == 1 ? 1e6 : 1);
    assertThat(model.learn(templates.restricted(doubt), Workers.SERIAL).shift()[1][0]).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStoppedRunRepeatsNoSolve(boolean laplacian) {
    SplittableRandom random = new SplittableRandom(9);
    double[][] a = Planted.adjacency(6, random);
    Templates templates =
        templates(laplacian ? Planted.laplacian(a) : a, laplacian, 6, 2000, random);
    Stopping stopping = new Stopping(1e-6, 300);
    for (TemplateModel model :
        List.of(
            new WeightedModel(4, stopping),
            new EigenvectorModel(
                EigenvectorModel.Objective.REWEIGHTED, false, Double.NaN, 0, stopping))) {
      KeptMilestones.assertResumes(
          false,
          milestones -> model.learn(templates, Workers.SERIAL, milestones).shift(),
          (found, plain) -> assertThat(found).isDeepEqualTo(plain));
    }
  }
}
