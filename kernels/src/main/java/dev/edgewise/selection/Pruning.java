package dev.edgewise.selection;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.FastMath;

/**
 * Keeps those of a lasso's predictors that least squares confirms (Wasserman and Roeder 2009, here
 * on the same samples).
 *
 * <p>Each regression drops its weakest predictor until none is left. A predictor's evidence is the
 * square of Fisher's z of its partial correlation with the target when it is dropped, or that of an
 * earlier one if that is more. It stays if this exceeds {@code log P + 2 gamma log M}, which is
 * what EBIC charges for it, and passes Benjamini and Hochberg's (1995) rule among all possible
 * predictors of all targets. A regression with k candidates costs O(k^3).
 *
 * @param samples their number
 * @param inflation how many of them hold the evidence of one independent Gaussian sample
 * @param pairInflations the lower triangle of that for each pair of variables; empty if all are
 *     alike
 * @param predictors M, how many one regression chooses among
 */
public record Pruning(
    double samples, double inflation, double[][] pairInflations, int predictors, double gamma) {
  /** The survivors are fitted at this share of the penalty: a relaxed lasso (Meinshausen 2007). */
  public static final double RELAXATION = 0.1;

  /** The level of Benjamini and Hochberg's rule. */
  private static final double FALSE_SHARE = 0.2;

  /** The evidence of a candidate that the chosen fit lacks counts by this share. */
  private static final double LATECOMER = 0.7;

  /** Rows that seem worth fewer samples, as random walks and trends do, may be worth none. */
  private static final double LEAST_WORTH = 6;

  /** A variable with less than this share of its variance left is determined by the others. */
  private static final double EXACT = 1e-10;

  /** The covariances of so many regressions are held at a time. */
  private static final int BATCH = 512;

  /**
   * The penalty whose fit gives the candidates: the first below the chosen one with twice its
   * edges, or else the last that was solved. A lasso lets false edges in before the weakest true
   * ones.
   */
  public static double screeningPenalty(List<Selection.Candidate> path, double chosen, int edges) {
    double penalty = chosen;
    for (Selection.Candidate tried : path) {
      if (tried.penalty() < chosen && tried.certificate().converged()) {
        penalty = tried.penalty();
        if (tried.edges() >= 2L * edges + 10) {
          break;
        }
      }
    }
    return penalty;
  }

  /**
   * The candidates that stay, with their values. The lasso's own choice is evidence too, so one
   * that it left out needs more.
   *
   * @param candidates row i has the predictors of variable i, each with the weight of its penalty.
   *     Those of weight 0 always stay.
   * @param chosen the coefficients of the fit that EBIC chose
   * @param covariances gives the matrix of each set of rising variables
   */
  public SparseRows coefficients(
      SparseRows candidates,
      SparseRows chosen,
      Function<List<int[]>, List<double[][]>> covariances) {
    return passing(
        candidates,
        evidence(candidates, covariances)
            .map((i, j, value) -> chosen.get(i, j) == 0 ? LATECOMER * value : value),
        FALSE_SHARE);
  }

  /**
   * The same for the edges of a precision matrix, which all count alike. Each stays if it passes at
   * one of its two ends, so the level is halved.
   */
  public SparseRows edges(
      SparseRows candidates, Function<List<int[]>, List<double[][]>> covariances) {
    SparseRows own = evidence(candidates, covariances);
    return passing(
        candidates, own.map((i, j, value) -> Math.max(value, own.get(j, i))), FALSE_SHARE / 2);
  }

  private SparseRows evidence(
      SparseRows candidates, Function<List<int[]>, List<double[][]>> covariances) {
    List<SparseVector> rows = new ArrayList<>();
    for (int first = 0; first < candidates.rowCount(); first += BATCH) {
      List<int[]> sets =
          IntStream.range(first, Math.min(first + BATCH, candidates.rowCount()))
              .mapToObj(
                  i ->
                      IntStream.concat(IntStream.of(i), Arrays.stream(candidates.row(i).indices()))
                          .sorted()
                          .toArray())
              .toList();
      List<double[][]> blocks = covariances.apply(sets);
      for (int k = 0; k < sets.size(); k++) {
        rows.add(eliminate(first + k, candidates.row(first + k), sets.get(k), blocks.get(k)));
      }
    }
    return SparseRows.of(rows);
  }

  private SparseRows passing(SparseRows candidates, SparseRows evidence, double level) {
    double least = threshold(evidence, level);
    return SparseRows.of(
        IntStream.range(0, candidates.rowCount())
            .mapToObj(
                i -> {
                  SparseVector row = candidates.row(i);
                  int[] kept =
                      IntStream.range(0, row.size())
                          .filter(k -> evidence.get(i, row.indices()[k]) >= least)
                          .toArray();
                  return new SparseVector(
                      Vectors.gather(row.indices(), kept), Vectors.gather(row.values(), kept));
                })
            .toList());
  }

  /** The least evidence that stays. Predictors that must stay are no discoveries. */
  private double threshold(SparseRows evidence, double level) {
    double charge = Math.log(samples / inflation) + 2 * gamma * Math.log(predictors);
    double tests = (double) evidence.rowCount() * predictors;
    double[] rising = Arrays.stream(evidence.values()).filter(Double::isFinite).sorted().toArray();
    for (int k = 0; k < rising.length; k++) {
      if (rising[k] > charge
          && Erf.erfc(Math.sqrt(rising[k] / 2)) <= level * (rising.length - k) / tests) {
        return rising[k];
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /** The evidence of a target's candidates, from the covariances of the set of them all. */
  private SparseVector eliminate(int target, SparseVector candidates, int[] set, double[][] block) {
    double[][] swept = Matrices.copy(block);
    int own = Arrays.binarySearch(set, target);
    double[] evidence = new double[candidates.size()];
    boolean[] inside = new boolean[candidates.size()];
    int count = 0;
    for (int k = 0; k < inside.length; k++) {
      int at = k < own ? k : k + 1;
      inside[k] = swept[at][at] > EXACT * block[at][at];
      if (inside[k]) {
        sweep(swept, at);
        count++;
      }
      evidence[k] = candidates.values()[k] == 0 ? Double.POSITIVE_INFINITY : 0;
    }
    for (double reached = 0; ; count--) {
      double left = Math.max(swept[own][own], EXACT * block[own][own]);
      int weakest = -1;
      double least = Double.POSITIVE_INFINITY;
      for (int k = 0; k < inside.length; k++) {
        int at = k < own ? k : k + 1;
        if (inside[k] && evidence[k] == 0) {
          // The partial correlation r has sinh(atanh r)^2 = gain / left.
          double gain = swept[at][own] * swept[at][own] / -swept[at][at];
          double z = FastMath.asinh(Math.sqrt(gain / left));
          // Without degrees of freedom there is no evidence, but the weakest still goes first.
          double square = z * z * Math.max(EXACT, worth(target, set[at]) - 2 - count);
          if (square < least) {
            least = square;
            weakest = k;
          }
        }
      }
      if (weakest < 0) {
        return new SparseVector(candidates.indices(), evidence);
      }
      reached = Math.max(reached, least);
      evidence[weakest] = reached;
      inside[weakest] = false;
      sweep(swept, weakest < own ? weakest : weakest + 1);
    }
  }

  private double worth(int one, int other) {
    int later = Math.max(one, other);
    double factor =
        later < pairInflations.length ? pairInflations[later][Math.min(one, other)] : inflation;
    return factor > 1 && samples / factor < LEAST_WORTH ? 0 : samples / factor;
  }

  /**
   * The sweep operator (Goodnight 1979), which takes a predictor into a regression. A second sweep
   * takes it out again, but for the signs of its own row and column.
   */
  private static void sweep(double[][] matrix, int at) {
    double[] row = matrix[at];
    double pivot = row[at];
    for (int i = 0; i < matrix.length; i++) {
      if (i != at) {
        double factor = matrix[i][at] / pivot;
        Vectors.addScaled(-factor, row, matrix[i], 0, row.length);
        matrix[i][at] = factor;
      }
    }
    Arrays.setAll(row, j -> row[j] / pivot);
    row[at] = -1 / pivot;
  }
}
