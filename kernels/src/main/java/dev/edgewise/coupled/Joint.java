package dev.edgewise.coupled;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Layer;
import dev.edgewise.solving.Milestones;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import dev.edgewise.solving.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The sum of some periods' objectives and their coupling. Each piece of each period has its own
 * copy of that period's matrix, and the pieces' steps run as parallel work. The step that joins
 * them is the coupling's, exactly along time for each entry.
 *
 * <p>A coupling of columns instead has a copy of each difference, which follow the periods' copies
 * in a point. The coupling and those differences are in the matrices' own units, whatever the
 * layers' are.
 *
 * <p>In the {@link #merging} form of an l1 coupling, a penalty on single entries that all periods
 * share needs no copy: its proximal map after the coupling's is that of their sum (Friedman,
 * Hastie, Hoefling and Tibshirani 2007). Each period then has one copy, whose step is divided by
 * the period's weight.
 *
 * <p>Layers of coefficients are solved standardised by the mean of the periods' variances, so that
 * one step size suits all entries. Their starts, solutions and coupling are in their own units.
 *
 * @param batches into how many pieces of work a step is cut
 */
public record Joint(
    List<Layer> layers, Coupling coupling, Workers workers, int batches, boolean merged)
    implements Splitting {
  public Joint(List<Layer> layers, Coupling coupling, Workers workers, int batches) {
    this(layers, coupling, workers, batches, false);
  }

  public Joint {
    double[] pooled = new double[layers.get(0).variances().length];
    if (pooled.length > 0 && !coupling.kind().isEntrywise()) {
      throw new IllegalArgumentException(
          "coefficients are coupled by SQUARED or L1, but the kind is " + coupling.kind());
    }
    for (Layer layer : layers) {
      Vectors.addScaled(1.0 / layers.size(), layer.variances(), pooled, 0, pooled.length);
    }
    layers = layers.stream().map(layer -> layer.standardized(pooled)).toList();
  }

  /** The same problem with the layers' first pieces taken with the coupling, if they can be. */
  public Joint merging() {
    double first = layers.get(0).entrywiseWeight();
    boolean possible =
        coupling.kind() == Coupling.Kind.L1
            && layers.stream()
                .mapToDouble(Layer::entrywiseWeight)
                .allMatch(weight -> weight > 0 && (coupling.ordered() || weight == first));
    return possible ? new Joint(layers, coupling, workers, batches, true) : this;
  }

  /** One that has two copies of each period keeps its first. */
  @Override
  public Iterate adopt(Iterate stored) {
    if (!merged || stored.solution().length == copies()) {
      return stored;
    }
    double[][] firsts = new double[copies()][];
    Arrays.setAll(firsts, t -> stored.solution()[2 * t]);
    return new Iterate(firsts, firsts, stored.step(), stored.certificate());
  }

  /** The start at which all periods have one matrix. */
  public Iterate at(double[] given) {
    double[] matrix =
        isPacked()
            ? given
            : plain(given.length, (target, source, place) -> given[place] * source / target);
    int size = Packed.size(matrix);
    return Iterate.at(
        Stream.concat(
                Collections.nCopies(copies(), matrix).stream(),
                Arrays.stream(coupling.links(layers.size())).map(link -> new double[size * size]))
            .toArray(double[][]::new),
        1 / layers.stream().mapToDouble(Layer::curvature).average().orElseThrow());
  }

  public double[] solution(Iterate iterate, int period) {
    double[] found = iterate.solution()[period * pieces()];
    return isPacked()
        ? found
        : plain(found.length, (target, source, place) -> found[place] * target / source);
  }

  /**
   * Solves, through all the rounds that the layers have. Those that settle do so to the tolerance.
   */
  public Iterate minimise(Iterate start, Stopping stopping) {
    return minimise(start, stopping, Milestones.NONE);
  }

  /** The same, from where an earlier run of this solve ended or was stopped. */
  public Iterate minimise(Iterate start, Stopping stopping, Milestones milestones) {
    Joint joint = this;
    Iterate iterate = start;
    double change = 1e-2;
    for (int round = 1; ; round++) {
      int left = joint.layers.get(0).roundsLeft();
      double tolerance =
          left == 0
              ? stopping.tolerance()
              : Math.max(stopping.tolerance() / 2, left > 0 ? 1e-4 : Math.min(1e-2, change) / 30);
      Iterate before = iterate;
      iterate =
          joint.solve(
              before,
              new Stopping(tolerance, stopping.maxIterations()),
              milestones.within("round " + round));
      change = Math.max(iterate.certificate().residual(), change(before, iterate));
      if (left == 0) {
        return iterate;
      }
      if (left == Layer.UNTIL_SETTLED
          && ((round > 1 && change <= stopping.tolerance())
              || round >= stopping.maxIterations()
              || !iterate.certificate().converged())) {
        return new Iterate(
            iterate.solution(), iterate.state(), iterate.step(), Certificate.of(change, stopping));
      }
      joint = joint.next(iterate);
    }
  }

  @Override
  public double slope() {
    return layers.stream().mapToDouble(Layer::slope).average().orElseThrow();
  }

  @Override
  public double[][] first(double[][] point, double step) {
    if (merged) {
      double[] weights = weights();
      double[][] fused = Matrices.copy(point);
      fuse(fused, shares(Packed.size(point[0])), step * coupling.eta());
      Arrays.setAll(fused, t -> layers.get(t).prox(0, fused[t], step / weights[t]));
      return fused;
    }
    Coupling.Kind kind = coupling.kind();
    double threshold = step * coupling.eta();
    return inBatches(
            IntStream.range(0, point.length)
                .<Deferred<double[]>>mapToObj(
                    k -> {
                      double[] own = point[k];
                      if (k >= copies()) {
                        return () -> ColumnNorms.prox(kind, own, threshold);
                      }
                      Layer layer = layers.get(k / pieces());
                      int piece = k % pieces();
                      return () -> layer.prox(piece, own, step);
                    })
                .toList())
        .toArray(double[][]::new);
  }

  @Override
  public double[][] second(double[][] point, double step) {
    return merged ? secondPieces(point, step) : joined(point, step);
  }

  private double[][] secondPieces(double[][] point, double step) {
    double[] weights = weights();
    return inBatches(
            IntStream.range(0, point.length)
                .<Deferred<double[]>>mapToObj(
                    t -> {
                      Layer layer = layers.get(t);
                      double[] own = point[t];
                      double shorter = step / weights[t];
                      return () -> layer.prox(1, own, shorter);
                    })
                .toList())
        .toArray(double[][]::new);
  }

  private double[][] joined(double[][] point, double step) {
    int periods = layers.size();
    int pieces = pieces();
    int size = Packed.size(point[0]);
    int[][] links = coupling.links(periods);
    double[] shares = shares(isPacked() ? size : 0);
    double[][] means = new double[periods][point[0].length];
    IntStream.range(0, copies())
        .forEach(
            k -> Vectors.addScaled(1.0 / pieces, point[k], means[k / pieces], 0, point[k].length));
    for (int k = 0; k < links.length; k++) {
      double[] difference =
          Vectors.times(shares, Packed.of(Matrices.unflat(point[copies() + k], size)));
      Vectors.addScaled(1.0 / pieces, difference, means[links[k][0]], 0, difference.length);
      Vectors.addScaled(-1.0 / pieces, difference, means[links[k][1]], 0, difference.length);
    }
    fuse(means, shares, step * coupling.eta() / pieces);
    Arrays.setAll(
        point,
        k ->
            k < copies()
                ? means[k / pieces].clone()
                : Matrices.flat(
                    Packed.matrix(
                        Vectors.times(
                            shares,
                            Vectors.sum(
                                means[links[k - copies()][0]],
                                -1,
                                means[links[k - copies()][1]])))));
    return point;
  }

  /** A difference whose entry is small in its own units must still be met in the layers'. */
  @Override
  public double residual(double[][] gap, double[][] solution, double step) {
    if (!isPacked()) {
      // Standardised coefficients are measured against 1, since all of them may be zero.
      return Splitting.super.residual(gap, new double[][] {{1}}, step);
    }
    double[] units = layers.get(0).units();
    double[] weights = weights();
    double[][] weighed = gap.clone();
    for (int t = 0; t < weights.length; t++) {
      weighed[t] = weights[t] > 1 ? Vectors.scaled(gap[t], weights[t]) : gap[t];
    }
    for (int k = copies(); k < gap.length && units.length > 0; k++) {
      weighed[k] = new double[gap[k].length];
      for (int at = 0; at < gap[k].length; at++) {
        double unit = units[at / units.length] * units[at % units.length];
        weighed[k][at] = gap[k][at] * Math.max(unit, 1 / unit);
      }
    }
    return Splitting.super.residual(weighed, Arrays.copyOf(solution, copies()), step);
  }

  /** For each packed entry, what the coupling sees of a unit of it. */
  private double[] shares(int size) {
    double[] units = layers.get(0).units();
    return Packed.fill(size, (i, j, place) -> units.length == 0 ? 1 : 1 / (units[i] * units[j]));
  }

  private void fuse(double[][] means, double[] shares, double strength) {
    Fusion fusion = new Fusion(weights(), coupling.ordered());
    boolean absolute = coupling.kind() == Coupling.Kind.L1;
    double[] strengths =
        isPacked() ? packedStrengths(shares, strength) : plainStrengths(means[0].length, strength);
    double[] entry = new double[means.length];
    for (int place = 0; place < strengths.length; place++) {
      for (int t = 0; t < entry.length; t++) {
        entry[t] = means[t][place];
      }
      if (absolute) {
        fusion.absolute(entry, strengths[place]);
      } else {
        fusion.squared(entry, strengths[place]);
      }
      for (int t = 0; t < entry.length; t++) {
        means[t][place] = entry[t];
      }
    }
  }

  /** How hard each entry is fused. One off the diagonal stands for two. */
  private double[] packedStrengths(double[] shares, double strength) {
    double squared = coupling.kind().isEntrywise() ? 2 * strength : 1.0 / pieces();
    return Packed.fill(
        Packed.size(shares),
        (i, j, place) ->
            coupling.kind() == Coupling.Kind.L1
                ? shares[place] * (i == j ? strength : Packed.OFF * strength)
                : shares[place] * shares[place] * squared);
  }

  /**
   * The same for coefficients. Like its objective, a row's coupling is over its target's variance.
   */
  private double[] plainStrengths(int length, double strength) {
    boolean absolute = coupling.kind() == Coupling.Kind.L1;
    return plain(
        length,
        (target, source, place) ->
            absolute ? strength / (target * source) : 2 * strength / (source * source));
  }

  /** A value for a coefficient, from the units of its target and of its predictor. */
  private interface ByUnits {
    double at(double target, double source, int place);
  }

  private double[] plain(int length, ByUnits values) {
    double[] units = layers.get(0).units();
    double[] vector = new double[length];
    Arrays.setAll(vector, k -> values.at(units[k / units.length], units[k % units.length], k));
    return vector;
  }

  private boolean isPacked() {
    return layers.get(0).variances().length == 0;
  }

  private Joint next(Iterate iterate) {
    return new Joint(
        inBatches(
            IntStream.range(0, layers.size())
                .<Deferred<Layer>>mapToObj(
                    period -> {
                      Layer layer = layers.get(period);
                      double[] solution = solution(iterate, period);
                      return () -> layer.next(solution);
                    })
                .toList()),
        coupling,
        workers,
        batches,
        merged);
  }

  private double change(Iterate before, Iterate after) {
    return IntStream.range(0, layers.size())
        .mapToDouble(
            t ->
                Vectors.largest(Vectors.sum(solution(after, t), -1, solution(before, t)))
                    / Vectors.largest(solution(after, t)))
        .max()
        .orElseThrow();
  }

  private interface Deferred<T> extends Supplier<T>, Serializable {}

  /** A batch takes whole periods in turn, so that each gets its share of the costly steps. */
  private <T> List<T> inBatches(List<Deferred<T>> steps) {
    int pieces = pieces();
    int count = Math.min(batches, (steps.size() + pieces - 1) / pieces);
    List<Iterator<T>> results =
        workers
            .<List<Deferred<T>>, List<T>>map(
                IntStream.range(0, count)
                    .mapToObj(
                        batch ->
                            IntStream.range(0, steps.size())
                                .filter(k -> k / pieces % count == batch)
                                .mapToObj(steps::get)
                                .toList())
                    .toList(),
                batch -> batch.stream().map(Supplier::get).toList())
            .stream()
            .map(List::iterator)
            .toList();
    return IntStream.range(0, steps.size())
        .mapToObj(k -> results.get(k / pieces % count).next())
        .toList();
  }

  private int pieces() {
    return merged ? 1 : layers.get(0).pieces();
  }

  /** What each period's step is divided by. */
  private double[] weights() {
    boolean weighs = merged && coupling.ordered();
    return layers.stream().mapToDouble(layer -> weighs ? layer.entrywiseWeight() : 1).toArray();
  }

  private int copies() {
    return layers.size() * pieces();
  }
}
