package dev.edgewise.coupled;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.precision.LaplacianGmrf;
import dev.edgewise.precision.LaplacianLayer;
import dev.edgewise.precision.Precision;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import dev.edgewise.statistical.Neighborhood;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CoupledLayersTest {
  private static final int T = 3;
  private static final Stopping TIGHT = new Stopping(1e-10, 50_000);
  private static final Stopping USUAL = new Stopping(1e-5, 5000);

  /** The last variable never varies, and the one before it is constant in the first period. */
  private static List<Moments> periods(long seed, int rows, int size, double ratio) {
    return IntStream.range(0, T)
        .mapToObj(
            t ->
                Samples.moments(
                    Samples.mapped(
                        Samples.correlated(seed + t, rows, size, t / 2.0),
                        (j, value) ->
                            j == size - 1 || (j == size - 2 && t == 0)
                                ? 0
                                : value * Math.pow(ratio, j % 3 - 1))))
        .toList();
  }

  private static Layer weighted(Layer layer, int period) {
    return period == 1 ? new WeightedLayer(layer, 2) : layer;
  }

  private static List<double[]> solve(
      List<Layer> layers, Coupling coupling, double[] start, Stopping stopping) {
    Joint joint = new Joint(layers, coupling, Workers.SERIAL, 2);
    Splitting.Iterate end = joint.minimise(joint.at(start), stopping);
    assertThat(end.certificate().converged()).as("%s %s", coupling, end.certificate()).isTrue();
    return IntStream.range(0, T).mapToObj(t -> joint.solution(end, t)).toList();
  }

  private static List<double[][]> regress(
      List<Moments> periods,
      List<Regression> regressions,
      double lambda,
      Coupling coupling,
      Stopping stopping) {
    int size = periods.get(0).size();
    List<Layer> layers =
        IntStream.range(0, T)
            .mapToObj(
                t ->
                    weighted(
                        RegressionLayer.of(periods.get(t).gram(false), regressions, lambda), t))
            .toList();
    double[] start =
        RegressionLayer.start(
            Lasso.path(periods.get(1).gram(false), regressions, new double[] {lambda}, null, USUAL)
                .get(0)
                .coefficients(),
            size);
    return solve(layers, coupling, start, stopping).stream()
        .map(solution -> Samples.dense(RegressionLayer.coefficients(solution, size), size))
        .toList();
  }

  /**
   * One entry is optimal if the objective does not fall as it rises or falls in any set of periods,
   * since the couplings' subdifferentials are spanned by those directions.
   *
   * @param rising the slope of a period's own objective as the entry rises, and likewise falling
   */
  private static void assertOptimal(
      double[] values,
      IntToDoubleFunction rising,
      IntToDoubleFunction falling,
      Coupling coupling,
      double copies) {
    for (int sign : new int[] {1, -1}) {
      for (int set = 1; set < 1 << T; set++) {
        double slope = 0;
        for (int t = 0; t < T; t++) {
          slope +=
              (set >> t & 1) == 0
                  ? 0
                  : (t == 1 ? 2 : 1) * (sign > 0 ? rising : falling).applyAsDouble(t);
          for (int u = coupling.ordered() ? Math.max(0, t - 1) : 0; u < t; u++) {
            double gap = values[t] - values[u];
            double move = sign * ((set >> t & 1) - (set >> u & 1));
            slope +=
                copies
                    * coupling.eta()
                    * (coupling.kind() == Coupling.Kind.SQUARED
                        ? 2 * gap * move
                        : Math.abs(gap) < 1e-6 ? Math.abs(move) : Math.signum(gap) * move);
          }
        }
        assertThat(slope).isGreaterThan(-1e-6);
      }
    }
  }

  private static Coupling coupling(boolean absolute, double eta, boolean ordered) {
    return new Coupling(absolute ? Coupling.Kind.L1 : Coupling.Kind.SQUARED, eta, ordered);
  }

  @Property(tries = 40, seed = "1")
  void coupledLassosAreOptimal(
      @ForAll long seed,
      @ForAll boolean absolute,
      @ForAll boolean ordered,
      @ForAll boolean lagged,
      @ForAll boolean grouped) {
    int n = lagged ? 4 : 12;
    List<Moments> periods = periods(seed, 30, 12, 2);
    RandomPrior known = RandomPrior.of(seed, n, true);
    List<Regression> regressions =
        (lagged
                ? new Svarm(n, 2, seed % 2 == 0, grouped).regressions()
                : Neighborhood.regressions(n))
            .stream().map(own -> own.restricted(known.prior(), n)).toList();
    Coupling coupling = coupling(absolute, 0.07, ordered);
    List<double[][]> fits = regress(periods, regressions, 0.1, coupling, TIGHT);
    for (int entry = 0; entry < 12 * n; entry++) {
      int i = entry / 12;
      int j = entry % 12;
      double[] values = fits.stream().mapToDouble(b -> b[i][j]).toArray();
      if (i == j || j < regressions.get(i).first() || known.bars(i, j % n) || j == 11) {
        assertThat(values).containsOnly(0);
        continue;
      }
      double[] slopes = new double[T];
      double[] kinks = new double[T];
      for (int t = 0; t < T; t++) {
        double[] b = fits.get(t)[i];
        double[] s = periods.get(t).gram(false).dense()[j];
        double norm =
            Math.sqrt(
                IntStream.range(0, 12)
                    .filter(k -> grouped ? k % n == j % n : k == j)
                    .mapToDouble(k -> b[k] * b[k])
                    .sum());
        double bound = known.bound(0.1, i, j % n);
        slopes[t] = Vectors.dot(s, b) - s[i] + (norm > 1e-6 ? bound * b[j] / norm : 0);
        kinks[t] = norm > 1e-6 ? 0 : bound;
      }
      assertOptimal(values, t -> kinks[t] + slopes[t], t -> kinks[t] - slopes[t], coupling, 1);
    }
  }

  @Property(tries = 16, seed = "2")
  void lassosConvergeInUnlikeUnitsWithFewSamples(
      @ForAll long seed,
      @ForAll boolean absolute,
      @ForAll boolean ordered,
      @ForAll boolean grouped,
      @ForAll @IntRange(max = 2) int digits) {
    List<Moments> periods = periods(seed, 12, 30, Math.pow(10, digits));
    List<Regression> regressions =
        grouped ? new Svarm(15, 1, true, true).regressions() : Neighborhood.regressions(30);
    assertThat(
            regress(periods, regressions, 0.1, coupling(absolute, 0.05, ordered), USUAL).get(1)[1])
        .isNotEqualTo(new double[30]);
    assertThat(regress(periods, regressions, 1e15, coupling(absolute, 0.05, ordered), USUAL))
        .allMatch(b -> Matrices.dot(b, b) == 0);
  }

  @Property(tries = 8, seed = "3")
  void lassosHaveBothLimitsAndTheirSquaredError(
      @ForAll long seed, @ForAll boolean grouped, @ForAll boolean ordered) {
    List<Moments> periods = periods(seed, 60, 12, 1);
    List<Regression> regressions =
        grouped ? new Svarm(4, 2, false, true).regressions() : Neighborhood.regressions(12);
    List<double[][]> fused = regress(periods, regressions, 0.1, coupling(true, 10, ordered), USUAL);
    List<double[][]> faint =
        regress(periods, regressions, 0.1, coupling(true, 1e-6, ordered), USUAL);
    for (int t = 0; t < T; t++) {
      Fit alone =
          Lasso.path(periods.get(t).gram(false), regressions, new double[] {0.1}, null, TIGHT)
              .get(0);
      assertThat(Samples.largestDifference(fused.get(t), fused.get(0))).isLessThan(1e-3);
      assertThat(Samples.largestDifference(faint.get(t), Samples.dense(alone.coefficients(), 12)))
          .isLessThan(1e-3);
      double error = 0;
      for (int i = 0; i < regressions.size(); i++) {
        error +=
            (alone.unexplained()[i] + alone.shrinkage()[i])
                * periods.get(t).gram(false).entry(i, i);
      }
      assertThat(
              RegressionLayer.of(periods.get(t).gram(false), regressions, 5)
                  .loss(RegressionLayer.start(alone.coefficients(), 12)))
          .isCloseTo(error, within(1e-9));
    }
  }

  @Test
  void coefficientsHaveNoCouplingOfColumns() {
    List<Layer> layers =
        List.of(
            RegressionLayer.of(
                new DenseGram(Matrices.identity(2)), Neighborhood.regressions(2), 1));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new Joint(layers, new Coupling(Coupling.Kind.GROUP, 1, true), Workers.SERIAL, 1));
  }

  private record Laplacians(LaplacianGmrf method, List<Moments> periods, double lambda) {
    Moments pooled() {
      return periods.stream().reduce(Moments::merge).orElseThrow();
    }

    List<Layer> layers() {
      return IntStream.range(0, T)
          .mapToObj(
              t ->
                  weighted(
                      LaplacianLayer.of(
                          method,
                          periods.get(t).gram(false).dense(),
                          periods.get(t),
                          pooled(),
                          lambda),
                      t))
          .toList();
    }

    Precision alone(Moments samples) {
      return method
          .solver(samples.gram(false), Workers.SERIAL)
          .solve(new double[] {lambda}, null)
          .get(0);
    }

    double[] start() {
      return LaplacianLayer.start(alone(pooled()), pooled());
    }

    List<double[][]> fit(Coupling coupling, Stopping stopping) {
      return solve(layers(), coupling, start(), stopping).stream()
          .map(
              solution ->
                  Samples.mirrored(LaplacianLayer.precision(solution, pooled()).lower().dense()))
          .toList();
    }
  }

  @Property(tries = 36, seed = "4")
  void faintlyCoupledLaplaciansAreTheSeparateFits(
      @ForAll long seed, @ForAll LaplacianGmrf.Model model, @ForAll LaplacianGmrf.Penalty penalty) {
    LaplacianGmrf method =
        new LaplacianGmrf(model, penalty, RandomPrior.of(seed, 7, false).prior(), TIGHT);
    Laplacians problem = new Laplacians(method, periods(seed, 50, 7, 2), 0.05);
    List<double[][]> fits = problem.fit(coupling(true, 1e-11, true), TIGHT);
    Precision alone = problem.alone(problem.periods.get(2));
    assertThat(Samples.largestDifference(fits.get(2), Samples.mirrored(alone.lower().dense())))
        .isLessThan(1e-5);
    Precision other = problem.alone(problem.periods.get(1));
    Layer judge = problem.layers().get(1);
    double[][] s = problem.periods.get(1).gram(false).dense();
    double misfit =
        Matrices.dot(s, Samples.mirrored(alone.lower().dense())) - alone.logDeterminant();
    assertThat(
            judge.loss(LaplacianLayer.start(alone, problem.pooled()))
                - judge.loss(LaplacianLayer.start(other, problem.pooled())))
        .isCloseTo(2 * (misfit - other.misfit()), within(1e-7));
  }

  /** An edge's weight moves two entries, and in a Laplacian two of the diagonal as well. */
  @Property(tries = 36, seed = "5")
  void coupledLaplaciansAreStationary(
      @ForAll long seed,
      @ForAll LaplacianGmrf.Model model,
      @ForAll boolean concave,
      @ForAll boolean absolute,
      @ForAll boolean ordered) {
    int n = 5;
    boolean free = model == LaplacianGmrf.Model.GENERALIZED;
    List<Moments> periods =
        IntStream.range(0, T)
            .mapToObj(
                t ->
                    Samples.moments(
                        Samples.mapped(
                            Samples.correlated(seed + t, 20, n, t),
                            (j, value) -> value * (1 + j % 2))))
            .toList();
    LaplacianGmrf method =
        new LaplacianGmrf(
            model,
            concave ? LaplacianGmrf.Penalty.MCP : LaplacianGmrf.Penalty.L1,
            EdgePrior.NONE,
            TIGHT);
    Coupling coupling = coupling(absolute && free, 0.2, ordered);
    List<double[][]> fits = new Laplacians(method, periods, 0.1).fit(coupling, TIGHT);
    double lift = model == LaplacianGmrf.Model.COMBINATORIAL ? 1.0 / n : 0;
    for (int pair : IntStream.range(0, n * n).filter(k -> k % n < k / n).toArray()) {
      int i = pair / n;
      int j = pair % n;
      double[] weights = fits.stream().mapToDouble(fit -> -fit[i][j]).toArray();
      double[] slopes = new double[T];
      for (int t = 0; t < T; t++) {
        double[][] s = periods.get(t).gram(false).dense();
        double[][] w = Samples.inverse(Samples.mapped(fits.get(t), (k, value) -> value + lift));
        double unit = free ? 2 * Math.sqrt(s[i][i] * s[j][j]) : s[i][i] + s[j][j] - 2 * s[i][j];
        slopes[t] =
            2 * (w[i][j] - s[i][j])
                + (free ? 0 : s[i][i] + s[j][j] - w[i][i] - w[j][j])
                + (concave
                    ? unit * Math.max(0, 0.1 - weights[t] * (free ? unit / 2 : unit) / 1.01)
                    : model == LaplacianGmrf.Model.LOADED ? 0.4 : 0.2);
        for (int u = 0; u < T && !free; u++) {
          double gap =
              fits.get(t)[i][i] - fits.get(u)[i][i] + fits.get(t)[j][j] - fits.get(u)[j][j];
          slopes[t] +=
              ordered && Math.abs(t - u) > 1 ? 0 : 2 * coupling.eta() * gap / (t == 1 ? 2 : 1);
        }
      }
      assertThat(Arrays.stream(weights)).allMatch(weight -> weight >= 0);
      assertOptimal(
          weights,
          t -> slopes[t],
          t -> weights[t] < 1e-7 ? Double.POSITIVE_INFINITY : -slopes[t],
          coupling,
          2);
    }
  }

  /**
   * The loaded model ties all nodes to one variance, and is ill-conditioned in very unlike units.
   */
  @Property(tries = 27, seed = "6")
  void laplaciansConvergeInUnlikeUnitsWithFewSamples(
      @ForAll long seed,
      @ForAll LaplacianGmrf.Model model,
      @ForAll LaplacianGmrf.Penalty penalty,
      @ForAll Coupling.Kind kind) {
    Laplacians problem =
        new Laplacians(
            new LaplacianGmrf(model, penalty, EdgePrior.NONE, USUAL),
            periods(seed, 10, 14, model == LaplacianGmrf.Model.LOADED ? 2 : 5),
            0.1);
    assertThat(problem.fit(new Coupling(kind, 0.05, true), USUAL))
        .allMatch(fit -> Vectors.largest(fit[13]) == 0);
  }

  /** Keeps everything, and stops the run when an offer is made in its second round. */
  private record Memory(Map<String, Record> kept, String prefix, boolean stops)
      implements Milestones {
    @Override
    public Milestones within(String part) {
      return new Memory(kept, prefix + part + "/", stops);
    }

    @Override
    public <R extends Record> R recall(String name, Class<R> type, Supplier<R> work) {
      R value = latest(name, type).orElseGet(work);
      kept.put(prefix + name, value);
      return value;
    }

    @Override
    public <R extends Record> void offer(String name, Class<R> type, Supplier<R> state) {
      kept.put(prefix + name, state.get());
      if (stops && prefix.equals("round 2/")) {
        throw new IllegalStateException("stopped");
      }
    }

    @Override
    public <R extends Record> Optional<R> latest(String name, Class<R> type) {
      return Optional.ofNullable(kept.get(prefix + name)).map(type::cast);
    }
  }

  @Test
  void aStoppedFitResumes() {
    LaplacianGmrf method =
        new LaplacianGmrf(
            LaplacianGmrf.Model.LOADED, LaplacianGmrf.Penalty.MCP, EdgePrior.NONE, TIGHT);
    Laplacians problem = new Laplacians(method, periods(7, 30, 7, 1), 0.3);
    Joint joint = new Joint(problem.layers(), coupling(true, 0.05, true), Workers.SERIAL, 1);
    Splitting.Iterate start = joint.at(problem.start());
    Map<String, Record> kept = new HashMap<>();
    assertThatIllegalStateException()
        .isThrownBy(() -> joint.minimise(start, TIGHT, new Memory(kept, "", true)));
    assertThat(kept)
        .containsKeys("round 1/solution", "round 2/iterate")
        .doesNotContainKey("round 2/solution");
    Record first = kept.get("round 1/solution");
    assertThat(joint.solution(joint.minimise(start, TIGHT, new Memory(kept, "", false)), 0))
        .containsExactly(joint.solution(joint.minimise(start, TIGHT), 0), within(1e-6));
    assertThat(kept.get("round 1/solution")).isSameAs(first);
  }
}
