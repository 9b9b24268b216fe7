package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Sums rows into {@link Symptoms}, in a few operations for each value. */
public final class SymptomsAccumulator {
  private static final int BLOCK_ROWS = 2048;
  private static final double[] ONE_ROW = {1};

  private final int size;
  private final int[] probed;
  private final Shapes.Accumulator shapes;
  private final Shapes.Accumulator totals = new Shapes.Accumulator(1);
  private final Sketch.Accumulator repeats = new Sketch.Accumulator();
  private final Sketch.Accumulator segments = new Sketch.Accumulator();
  private final double[] ones;
  private final double[] total = new double[1];

  /** A count of 1, and then the probes' values in the present row. */
  private final double[] present;

  /** The probes' latest values, with a row for each. */
  private final double[][] block;

  private List<Probe> probes = List.of();
  private int filled;

  /** For the first so many variables of each row. With none, it passes over all rows. */
  public SymptomsAccumulator(int size, int[] probed) {
    this.size = size;
    this.probed = probed;
    shapes = new Shapes.Accumulator(size);
    ones = new double[size];
    Arrays.fill(ones, 1);
    present = new double[probed.length + 1];
    present[0] = 1;
    block = new double[probed.length][64];
  }

  /** Adds a row of finite values, with the hash of its segment, or 0 if it has none. */
  public void accept(double[] row, long segment) {
    if (size == 0) {
      return;
    }
    shapes.accept(row);
    total[0] = Vectors.dot(row, ones, 0, size);
    totals.accept(total);
    long contents = 0;
    for (int k = 0; k < probed.length; k++) {
      double value = row[probed[k]];
      block[k][filled] = value;
      present[k + 1] = value;
      contents = Long.rotateLeft(contents, 23) + Double.doubleToRawLongBits(value);
    }
    repeats.add(Symptoms.mixed(contents), ONE_ROW);
    if (segment != 0) {
      segments.add(segment, present);
    }
    if (++filled == BLOCK_ROWS) {
      flush();
    } else if (filled == block[0].length) {
      Arrays.setAll(block, k -> Arrays.copyOf(block[k], 2 * filled));
    }
  }

  /** No row may follow. */
  public Symptoms finish() {
    flush();
    return new Symptoms(
        shapes.finish(), totals.finish(), probed, probes, repeats.finish(), segments.finish());
  }

  private void flush() {
    if (filled > 0) {
      probes =
          IntStream.range(0, probed.length)
              .mapToObj(
                  k -> {
                    Probe latest = Probe.of(block[k], block[(k + 1) % block.length], filled);
                    return probes.isEmpty() ? latest : probes.get(k).then(latest);
                  })
              .toList();
      filled = 0;
    }
  }
}
