package dev.edgewise.statistical;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Association;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * The plug-in mutual information of categories, in nats, from the moments of their indicators.
 *
 * <p>The test is the G-test with Williams' (1976) correction for small counts.
 *
 * @param surprise the lower triangle of minus the log of the p-values
 */
public record MutualInformation(DenseGram matrix, double[][] surprise, long tests)
    implements Association {
  /**
   * Counts each pair on the samples in which both nodes have a category.
   *
   * @param starts node i has the indicators from {@code starts[i]} up to {@code starts[i + 1]}
   * @param inflation how many samples hold the evidence of one independent one
   */
  public static MutualInformation of(Moments indicators, int[] starts, double inflation) {
    int n = starts.length - 1;
    double samples = (double) indicators.count();
    double[] means =
        IntStream.range(0, indicators.size()).mapToDouble(indicators.centre()::mean).toArray();
    double[][] matrix = new double[n][n];
    double[][] surprise = new double[n][];
    long tests = 0;
    for (int i = 0; i < n; i++) {
      double[][] joint = new double[starts[i + 1] - starts[i]][means.length];
      for (int a = 0; a < joint.length; a++) {
        indicators.scatter().row(starts[i] + a, joint[a]);
        Vectors.addScaled(samples * means[starts[i] + a], means, joint[a], 0, means.length);
      }
      surprise[i] = new double[i];
      for (int j = 0; j < i; j++) {
        Contingency table = Contingency.of(joint, starts[j], starts[j + 1]);
        if (table.freedom > 0) {
          tests++;
          matrix[i][j] = table.information;
          surprise[i][j] =
              -Math.log(
                  Gamma.regularizedGammaQ(table.freedom / 2.0, table.statistic / inflation / 2));
        }
      }
    }
    return new MutualInformation(DenseGram.fromLower(matrix), surprise, tests);
  }

  @Override
  public double weight(int node, int earlier, double value) {
    return value;
  }

  @Override
  public double evidence(int node, int earlier, double value) {
    return Math.abs(surprise[node][earlier]);
  }

  @Override
  public double pValue(double evidence) {
    return Math.exp(-evidence);
  }

  private record Contingency(double information, double statistic, int freedom) {
    /** Of the table in some columns of counts, which are whole numbers up to rounding. */
    static Contingency of(double[][] counts, int from, int to) {
      double[] rows = new double[counts.length];
      double[] columns = new double[to - from];
      double total = 0;
      for (int cell = 0; cell < rows.length * columns.length; cell++) {
        double count = Math.rint(counts[cell / columns.length][from + cell % columns.length]);
        rows[cell / columns.length] += count;
        columns[cell % columns.length] += count;
        total += count;
      }
      double sum = 0;
      for (int a = 0; a < rows.length; a++) {
        for (int b = 0; b < columns.length; b++) {
          double count = Math.rint(counts[a][from + b]);
          sum += count > 0 ? count * Math.log(count * total / (rows[a] * columns[b])) : 0;
        }
      }
      int freedom = free(rows) * free(columns);
      double williams = 1 + excess(rows, total) * excess(columns, total) / (6 * total * freedom);
      return new Contingency(Math.max(0, sum / total), Math.max(0, 2 * sum / williams), freedom);
    }

    private static int free(double[] margin) {
      return (int) Math.max(0, Arrays.stream(margin).filter(count -> count > 0).count() - 1);
    }

    private static double excess(double[] margin, double total) {
      return Arrays.stream(margin).filter(count -> count > 0).map(count -> total / count).sum() - 1;
    }
  }
}
