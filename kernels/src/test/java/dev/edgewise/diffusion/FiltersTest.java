package dev.edgewise.diffusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.graph.Graph;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.smooth.Priors;
import dev.edgewise.solving.Descent;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class FiltersTest {
  private static final Stopping TIGHT = new Stopping(1e-11, 20_000);

  private static List<Excitation> processes(RealMatrix filter, int count, SplittableRandom random) {
    int n = filter.getRowDimension();
    return IntStream.range(0, count)
        .mapToObj(
            m -> {
              RealMatrix input =
                  MatrixUtils.createRealMatrix(
                      Planted.covariance(MatrixUtils.createRealIdentityMatrix(n), 2 * n, random));
              return Excitation.of(
                  Eigen.of(input.getData()),
                  filter.multiply(input).multiply(filter).getData(),
                  100 + 300 * m);
            })
        .toList();
  }

  @Property(tries = 8, seed = "1")
  void aSemidefiniteFilterIsRecovered(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int count) {
    SplittableRandom random = new SplittableRandom(seed);
    RealMatrix filter =
        Planted.filter(Planted.laplacian(Planted.adjacency(12, random)), 0.2, 1, 0.5);
    FilterFit fit = FilterFit.semidefinite(processes(filter, count, random), TIGHT);
    assertThat(Samples.largestDifference(fit.filter(), filter.getData())).isLessThan(1e-7);
    assertThat(fit.mismatch()).isLessThan(1e-7);
  }

  @Property(tries = 8, seed = "2")
  void threeProcessesGiveASymmetricFilterUpToItsSign(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    RealMatrix filter = Planted.filter(Planted.adjacency(12, random), 0.1, 1, 0.3, -0.4);
    List<Excitation> processes = processes(filter, 3, random);
    FilterFit fit = FilterFit.symmetric(processes, 2, 1, TIGHT, Workers.SERIAL);
    assertThat(
            Samples.largestDifference(
                fit.filter(), filter.scalarMultiply(Math.signum(filter.getTrace())).getData()))
        .isLessThan(1e-6);
    assertThat(FilterFit.semidefinite(processes, TIGHT).mismatch()).isGreaterThan(0.02);
  }

  @Property(tries = 10, seed = "3")
  void deconvolutionUndoesTheSeriesAndKeepsItsRadius(@ForAll long seed) {
    RealMatrix direct =
        MatrixUtils.createRealMatrix(Planted.adjacency(10, new SplittableRandom(seed)));
    direct = direct.scalarMultiply(0.8 / direct.getNorm());
    double[][] total =
        direct
            .multiply(
                MatrixUtils.inverse(MatrixUtils.createRealIdentityMatrix(10).subtract(direct)))
            .getData();
    assertThat(
            Samples.largestDifference(
                Deconvolution.of(total, 0.9).graph().adjacency().dense(), direct.getData()))
        .isLessThan(1e-13);
    for (double factor : new double[] {50, -50}) {
      assertThat(Eigen.of(Deconvolution.of(Matrices.times(total, factor), 0.9).direct()).radius())
          .isCloseTo(0.9, within(1e-12));
    }
  }

  @Test
  void heatHasItsGradientDescendsAndFindsTheGraph() {
    SplittableRandom random = new SplittableRandom(4);
    double[][] a = Planted.adjacency(12, random);
    double[][] kernel = Eigen.of(Planted.laplacian(a)).map(value -> Math.exp(-value / 3));
    double[][] signals =
        Stream.generate(
                () ->
                    Vectors.sum(
                        Vectors.scaled(kernel[random.nextInt(12)], random.nextGaussian()),
                        random.nextGaussian(),
                        kernel[random.nextInt(12)]))
            .limit(300)
            .toArray(double[][]::new);
    double[] start = HeatDiffusion.start(Samples.covariance(signals), new double[0], 2);
    assertThat(
            Planted.gradientError(
                new HeatDiffusion(12, 0.05, 1e-4, 0.5, true).on(HeatCodes.Coded.of(signals)),
                start,
                random))
        .isLessThan(1e-4);
    HeatDiffusion model = new HeatDiffusion(12, 0.05, 1e-5, 0.5, false);
    Descent.End end =
        model.on(HeatCodes.Coded.of(signals)).minimise(start, 1, new Stopping(1e-4, 300));
    Planted.assertNeverRises(end.objectives());
    assertThat(Planted.recall(Graph.of(model.laplacian(end.point()), false), a))
        .isGreaterThan(0.95);
    assertThat(Matrices.dot(model.laplacian(end.point()), Matrices.identity(12)))
        .isCloseTo(12, within(1e-9));

    EdgePrior prior = Priors.random(4, 12, 1, 1, Priors.BARRED);
    HeatDiffusion restricted = model.restricted(prior);
    double[] feasible = restricted.feasible(start);
    Descent.End allowed =
        restricted.on(HeatCodes.Coded.of(signals)).minimise(feasible, 1, new Stopping(1e-4, 30));
    Planted.assertNeverRises(allowed.objectives());
    for (double[] point : new double[][] {feasible, restricted.shaken(start, 1), allowed.point()}) {
      Priors.assertAllowed(Graph.of(model.laplacian(point), false), prior);
      assertThat(Matrices.dot(model.laplacian(point), Matrices.identity(12)))
          .isCloseTo(12, within(1e-9));
    }
  }
}
