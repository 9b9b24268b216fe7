package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that a scan notes of some consecutive rows, beside their moments. It has the shape of every
 * variable, and follows a few of them closely, since most faults of rows touch many variables at
 * once.
 *
 * @param total the shape of the rows' sums
 * @param probed the variable of each probe; -1 for one that has been left out since
 * @param repeats groups of equal rows
 * @param segments groups of rows from one recording, with the sums of the probes
 */
public record Symptoms(
    Shapes shapes, Shapes total, int[] probed, List<Probe> probes, Sketch repeats, Sketch segments)
    implements Serializable {
  /** Of rows that were not examined. It merges with any others. */
  public static final Symptoms NONE = new SymptomsAccumulator(0, new int[0]).finish();

  private static final int PROBES = 32;

  /**
   * The variables to follow. They depend on the names alone, and a probe's partner is unlikely to
   * be its neighbour.
   */
  public static int[] probesAmong(List<String> names) {
    double[] lots = names.stream().mapToDouble(name -> (double) hash(name)).toArray();
    return Arrays.copyOf(Vectors.order(lots), Math.min(PROBES, lots.length));
  }

  /** 52 well mixed bits, which a double holds exactly. It is never 0. */
  public static long hash(String text) {
    long hash = text.length();
    for (int at = 0; at < text.length(); at++) {
      hash = mixed(hash + text.charAt(at));
    }
    return (hash >>> 12) + 1;
  }

  static long mixed(long bits) {
    long once = (bits ^ bits >>> 32) * 0x9E3779B97F4A7C15L;
    long twice = (once ^ once >>> 29) * 0xBF58476D1CE4E5B9L;
    return twice ^ twice >>> 32;
  }

  public long count() {
    return shapes.count();
  }

  /** These rows followed by others. */
  public Symptoms then(Symptoms next) {
    if (count() == 0 || next.count() == 0) {
      return count() == 0 ? next : this;
    }
    return new Symptoms(
        shapes.then(next.shapes),
        total.then(next.total),
        probed,
        IntStream.range(0, probes.size())
            .mapToObj(k -> probes.get(k).then(next.probes.get(k)))
            .toList(),
        repeats.plus(next.repeats),
        segments.plus(next.segments));
  }

  /** Those of some of the variables, in a given order. */
  public Symptoms select(int[] variables) {
    if (count() == 0) {
      return this;
    }
    int[] positions = new int[shapes.origin().length];
    Arrays.fill(positions, -1);
    IntStream.range(0, variables.length).forEach(k -> positions[variables[k]] = k);
    return new Symptoms(
        shapes.select(variables),
        total,
        Arrays.stream(probed).map(variable -> variable < 0 ? -1 : positions[variable]).toArray(),
        probes,
        repeats,
        segments);
  }

  /** The same without the probes' raw values, to be stored. */
  public Symptoms closed() {
    return new Symptoms(
        shapes, total, probed, probes.stream().map(Probe::closed).toList(), repeats, segments);
  }

  /** The variables that are not constant. */
  public IntStream varying() {
    return IntStream.range(0, count() == 0 ? 0 : shapes.origin().length).filter(shapes::varies);
  }

  /** Whether the probes have only whole numbers. */
  public boolean isWhole() {
    return probes.stream().allMatch(Probe::whole);
  }

  /** The correlations of some random pairs, rising. */
  public double[] correlations() {
    return partnered().mapToDouble(Probe::correlation).sorted().toArray();
  }

  /** The positions of the probes that vary. */
  IntStream live() {
    return IntStream.range(0, probes.size())
        .filter(k -> probed[k] >= 0 && shapes.varies(probed[k]));
  }

  /** The probes whose partner varies too. */
  Stream<Probe> partnered() {
    return live()
        .filter(k -> probed[(k + 1) % probed.length] >= 0)
        .mapToObj(probes::get)
        .filter(probe -> Double.isFinite(probe.correlation()));
  }
}
