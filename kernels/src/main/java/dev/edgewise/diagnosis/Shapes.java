package dev.edgewise.diagnosis;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * What every variable is like on its own, in some consecutive rows.
 *
 * @param origin the first row
 * @param powers row k has the sums of the powers k + 1 of the values less the origin
 * @param steps the sums of the squared differences between consecutive rows
 */
public record Shapes(
    long count,
    double[] origin,
    double[] last,
    double[][] powers,
    double[] steps,
    Shapes.End least,
    Shapes.End most)
    implements Serializable {

  /** Each variable's smallest or largest value, and how often it comes. */
  public record End(double[] values, double[] times) implements Serializable {
    private End with(End other, int sign) {
      double[] both = new double[values.length];
      Arrays.setAll(both, i -> sign * Math.max(sign * values[i], sign * other.values[i]));
      double[] often = new double[values.length];
      Arrays.setAll(
          often,
          i ->
              (values[i] == both[i] ? times[i] : 0)
                  + (other.values[i] == both[i] ? other.times[i] : 0));
      return new End(both, often);
    }

    private void note(int variable, double value, int sign) {
      if (sign * value >= sign * values[variable]) {
        times[variable] = value == values[variable] ? times[variable] + 1 : 1;
        values[variable] = value;
      }
    }

    private End select(int[] variables) {
      return new End(Vectors.gather(values, variables), Vectors.gather(times, variables));
    }
  }

  public Shape of(int variable) {
    return without(variable, 0, 0);
  }

  /** The shape with a value taken out so many times. A value very far out leaves only rounding. */
  public Shape without(int variable, double value, double times) {
    double[] sums = sums(variable);
    double far = times == 0 ? 0 : value - origin[variable];
    Arrays.setAll(sums, power -> sums[power] - times * Math.pow(far, power));
    return Shape.of(origin[variable], sums);
  }

  public boolean varies(int variable) {
    return least.values[variable] < most.values[variable];
  }

  public boolean isBinary(int variable) {
    return varies(variable) && least.times[variable] + most.times[variable] == (double) count;
  }

  /** At lag 1. */
  public double autocorrelation(int variable) {
    return 1 - steps[variable] / (2 * (double) (count - 1) * of(variable).variance());
  }

  /** These rows followed by others. Both must have some. */
  Shapes then(Shapes next) {
    double[][] sums = Matrices.copy(powers);
    double[] moves = Vectors.sum(steps, 1, next.steps);
    for (int i = 0; i < origin.length; i++) {
      double[] moved = Shape.shifted(next.sums(i), next.origin[i] - origin[i]);
      for (int k = 0; k < sums.length; k++) {
        sums[k][i] += moved[k + 1];
      }
      moves[i] += (next.origin[i] - last[i]) * (next.origin[i] - last[i]);
    }
    return new Shapes(
        count + next.count,
        origin,
        next.last,
        sums,
        moves,
        least.with(next.least, -1),
        most.with(next.most, 1));
  }

  Shapes select(int[] variables) {
    return new Shapes(
        count,
        Vectors.gather(origin, variables),
        Vectors.gather(last, variables),
        Arrays.stream(powers).map(sums -> Vectors.gather(sums, variables)).toArray(double[][]::new),
        Vectors.gather(steps, variables),
        least.select(variables),
        most.select(variables));
  }

  private double[] sums(int i) {
    return new double[] {(double) count, powers[0][i], powers[1][i], powers[2][i], powers[3][i]};
  }

  /**
   * Takes rows one by one. Its loops are kept short and plain, so that the compiler vectorises
   * them.
   */
  static final class Accumulator {
    private final int size;
    private final double[] origin;
    private final double[] last;
    private final double[][] powers;
    private final double[] steps;
    private final End least;
    private final End most;
    private long count;

    Accumulator(int size) {
      this.size = size;
      origin = new double[size];
      last = new double[size];
      powers = new double[4][size];
      steps = new double[size];
      least = new End(new double[size], new double[size]);
      most = new End(new double[size], new double[size]);
    }

    void accept(double[] row) {
      if (count++ == 0) {
        Stream.of(origin, last, least.values, most.values)
            .forEach(start -> System.arraycopy(row, 0, start, 0, size));
      }
      addLowPowers(row, powers[0], powers[1]);
      addHighPowers(row, powers[2], powers[3]);
      addSteps(row);
      for (int i = nextExtreme(row, 0); i < size; i = nextExtreme(row, i + 1)) {
        least.note(i, row[i], -1);
        most.note(i, row[i], 1);
      }
    }

    /**
     * The first variable from one on that is at an end of its range. Few are, so this only reads.
     */
    private int nextExtreme(double[] row, int from) {
      double[] lows = least.values;
      double[] highs = most.values;
      for (int i = from; i < size; i++) {
        if (row[i] <= lows[i] || row[i] >= highs[i]) {
          return i;
        }
      }
      return size;
    }

    /** No row may follow. */
    Shapes finish() {
      return new Shapes(count, origin, last, powers, steps, least, most);
    }

    private void addLowPowers(double[] row, double[] first, double[] second) {
      for (int i = 0; i < size; i++) {
        double far = row[i] - origin[i];
        first[i] += far;
        second[i] += far * far;
      }
    }

    private void addHighPowers(double[] row, double[] third, double[] fourth) {
      for (int i = 0; i < size; i++) {
        double far = row[i] - origin[i];
        third[i] += far * far * far;
        fourth[i] += far * far * (far * far);
      }
    }

    private void addSteps(double[] row) {
      for (int i = 0; i < size; i++) {
        double step = row[i] - last[i];
        steps[i] += step * step;
      }
      System.arraycopy(row, 0, last, 0, size);
    }
  }
}
