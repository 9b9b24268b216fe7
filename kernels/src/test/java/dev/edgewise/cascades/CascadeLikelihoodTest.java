package dev.edgewise.cascades;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.simulation.CascadeModel;
import dev.edgewise.simulation.Timeline;
import dev.edgewise.simulation.Topology;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CascadeLikelihoodTest {
  private static final Stopping TIGHT = new Stopping(1e-10, 1000);

  /**
   * Packs rows of delays, which are infinite for unreached nodes. Sample s is of period {@code s %
   * periods}.
   */
  private static Cascades pack(double[][] delays, int periods) {
    int[][] order =
        Arrays.stream(delays)
            .map(
                row ->
                    IntStream.range(0, row.length)
                        .filter(j -> Double.isFinite(row[j]))
                        .boxed()
                        .sorted(Comparator.comparingDouble(j -> row[j]))
                        .mapToInt(j -> j)
                        .toArray())
            .toArray(int[][]::new);
    int[] starts = new int[delays.length + 1];
    IntStream.range(0, delays.length).forEach(s -> starts[s + 1] = starts[s] + order[s].length);
    return new Cascades(
        new int[delays.length],
        IntStream.range(0, delays.length).map(s -> s % periods).toArray(),
        starts,
        Arrays.stream(order).flatMapToInt(Arrays::stream).toArray(),
        IntStream.range(0, delays.length)
            .boxed()
            .flatMapToDouble(s -> Arrays.stream(Vectors.gather(delays[s], order[s])))
            .toArray(),
        SparseRows.of(Collections.nCopies(delays.length, SparseVector.EMPTY)));
  }

  private static double[][] simulate(CascadeModel model, int count) {
    double[][] times = new double[count][model.timeline().nodes()];
    Arrays.stream(times).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
    model.generate(0, count, event -> times[(int) event[0]][(int) event[1]] = event[2]);
    return Arrays.stream(times)
        .map(
            row -> {
              double first = Arrays.stream(row).min().orElseThrow();
              return Arrays.stream(row).map(time -> time - first).toArray();
            })
        .toArray(double[][]::new);
  }

  private static CascadeModel model(int nodes, Delay delay, long seed) {
    return CascadeModel.on(
        Timeline.of(
            new Topology(Topology.Shape.RANDOM, nodes, 4, 1).draw(seed),
            1,
            0,
            Long.MAX_VALUE,
            seed),
        delay,
        3,
        seed);
  }

  /** Fits each node from only the cascades that reached it. */
  private static List<CascadeLikelihood.Rates> fit(
      CascadeLikelihood model, Cascades all, int... periods) {
    ExposureTotals totals = ExposureTotals.of(List.of(all).iterator(), model, periods);
    List<int[]> targets = IntStream.range(0, model.nodes()).mapToObj(i -> new int[] {i}).toList();
    List<Cascades> own = all.reaching(targets, model.nodes(), model.horizon());
    List<List<CascadeLikelihood.Rates>> fits =
        targets.stream()
            .map(one -> model.fit(List.of(own.get(one[0])), totals, periods, one))
            .toList();
    return IntStream.range(0, periods.length)
        .mapToObj(k -> CascadeLikelihood.Rates.join(fits.stream().map(fit -> fit.get(k)).toList()))
        .toList();
  }

  private static double[][] rates(CascadeLikelihood.Rates fit) {
    return Samples.dense(fit.matrix(), fit.graph().nodes());
  }

  private static double hazard(Delay.Family family, double minimum, double gap) {
    return gap <= 0
        ? 0
        : family == Delay.Family.EXPONENTIAL
            ? 1
            : family == Delay.Family.RAYLEIGH ? gap : gap <= minimum ? 0 : 1 / gap;
  }

  private static double exposure(Delay.Family family, double minimum, double gap) {
    return gap <= 0
        ? 0
        : family == Delay.Family.EXPONENTIAL
            ? gap
            : family == Delay.Family.RAYLEIGH
                ? gap * gap / 2
                : Math.max(0, Math.log(gap / minimum));
  }

  /** The gradient is written out from the paper's densities, over the dense table. */
  @Property(tries = 60, seed = "91")
  void optimalWithTiesForgettingAndAShortHorizon(
      @ForAll long seed,
      @ForAll Delay.Family family,
      @ForAll boolean ties,
      @ForAll boolean restricted,
      @ForAll @IntRange(min = 3, max = 200) int count) {
    double minimum = 0.2;
    double horizon = 2.5;
    RandomPrior known = RandomPrior.of(seed, 14, true);
    double[][] delays = simulate(model(14, new Delay(family, minimum), seed), count);
    Arrays.stream(delays)
        .forEach(row -> Arrays.setAll(row, j -> ties ? Math.ceil(2 * row[j]) / 2 : row[j]));
    List<CascadeLikelihood.Rates> fits =
        fit(
            new CascadeLikelihood(14, new Delay(family, minimum), horizon, 0.5, TIGHT)
                .restricted(restricted ? known.prior() : EdgePrior.NONE)
                .with(family),
            pack(delays, 3),
            0,
            1,
            2);
    for (int period = 0; period < 3; period++) {
      double[][] a = rates(fits.get(period));
      double[][] transmissions = Samples.dense(fits.get(period).graph().adjacency(), 14);
      assertThat(fits.get(period).certificate().converged()).isTrue();
      for (int i = 0; i < 14; i++) {
        double[] survival = new double[14];
        double[] caused = new double[14];
        for (int s = 0; s < count; s++) {
          double[] t = delays[s];
          double weight = s % 3 > period ? 0 : Math.pow(0.5, period - s % 3);
          double own = t[i];
          double[] h =
              Arrays.stream(t)
                  .map(time -> own <= horizon ? hazard(family, minimum, own - time) : 0)
                  .toArray();
          for (int j = 0; j < 14 && restricted; j++) {
            h[j] = known.bars(i, j) ? 0 : h[j];
          }
          double total = Vectors.dot(a[i], h, 0, 14);
          for (int j = 0; j < 14 && weight > 0; j++) {
            survival[j] += weight * exposure(family, minimum, Math.min(own, horizon) - t[j]);
            caused[j] += h[j] == 0 ? 0 : weight * h[j] / total;
          }
        }
        for (int j = 0; j < 14; j++) {
          assertThat(a[i][j] > 0 ? Math.abs(caused[j] - survival[j]) : caused[j] - survival[j])
              .isLessThanOrEqualTo(1.1e-10 * survival[j]);
          assertThat(transmissions[i][j]).isCloseTo(a[i][j] * caused[j], within(1e-7));
        }
      }
    }
  }

  @Test
  void oneEdgeHasTheRateOfEventsOverExposure() {
    double never = Double.POSITIVE_INFINITY;
    double[][] delays = {{0, 1}, {0, 2}, {0, never}, {0, 9}, {0, 0}};
    CascadeLikelihood.Rates fit =
        fit(
                new CascadeLikelihood(2, new Delay(Delay.Family.EXPONENTIAL, 0), 5, 1, TIGHT),
                pack(delays, 1),
                0)
            .get(0);
    assertThat(fit.graph().sources()).containsExactly(0);
    assertThat(fit.graph().weights()[0]).isCloseTo(2, within(1e-12));
    assertThat(fit.rates()[0]).isCloseTo(2.0 / 13, within(1e-12));
    assertThat(fit.loss()).isCloseTo(2 - 2 * Math.log(2.0 / 13), within(1e-12));
  }

  @ParameterizedTest
  @EnumSource(Delay.Family.class)
  void plantedRatesAreRecovered(Delay.Family family) {
    CascadeModel model = model(12, new Delay(family, 0.5), 92);
    CascadeLikelihood.Rates fit =
        fit(
                new CascadeLikelihood(12, model.delay(), 3, 1, TIGHT),
                pack(simulate(model, 30_000), 1),
                0)
            .get(0);
    assertThat(
            Samples.largestDifference(
                rates(fit), Samples.dense(model.timeline().graphs().get(0).adjacency(), 12)))
        .isLessThan(0.12);
  }

  @Test
  void aSubsampleKeepsWholeSamples() {
    SparseRows inputs = SparseRows.ofDense(new double[][] {{1, 0, 0}, {0, 2, 0}, {0, 0, 3}}, false);
    Cascades kept =
        new Cascades(
                new int[] {7, 8, 9},
                new int[] {0, 1, 2},
                new int[] {0, 1, 3, 5},
                new int[] {0, 1, 2, 2, 0},
                new double[] {0, 0, 4, 0, 5},
                inputs)
            .only(key -> key != 8);
    assertThat(kept)
        .usingRecursiveComparison()
        .isEqualTo(
            new Cascades(
                new int[] {7, 9},
                new int[] {0, 2},
                new int[] {0, 1, 3},
                new int[] {0, 2, 0},
                new double[] {0, 0, 5},
                new SparseRows(new int[] {0, 1, 2}, new int[] {0, 2}, new double[] {1, 3})));
  }
}
