package dev.edgewise.lasso;

import dev.edgewise.linalg.SparseVector;
import java.io.Serializable;

/**
 * One penalised regression among the variables of a Gram matrix.
 *
 * @param target the variable to explain, which is never its own predictor
 * @param first the variables {@code [first, end)} are predictors whose penalty has weight 1
 * @param groups if above 0, predictors whose distance is a multiple of this form a group, and the
 *     penalty is the sum of the groups' Euclidean norms
 * @param listed further predictors outside that range, each with the weight of its penalty; 0
 *     leaves one unpenalised
 * @param nonnegative whether the coefficients of listed predictors must be at least 0
 */
public record Regression(
    int target, int first, int end, int groups, SparseVector listed, boolean nonnegative)
    implements Serializable {
  public Regression {
    if ((groups > 0 && listed.size() > 0) || (nonnegative && end > first)) {
      throw new IllegalArgumentException(
          "groups take no listed predictors, and signs are held only for listed ones");
    }
  }

  /** A lasso on a range of predictors. */
  public static Regression on(int target, int first, int end) {
    return new Regression(target, first, end, 0, SparseVector.EMPTY, false);
  }

  public Regression inGroups(int count) {
    return new Regression(target, first, end, count, listed, nonnegative);
  }

  public Regression with(SparseVector weighted) {
    return new Regression(target, first, end, groups, weighted, nonnegative);
  }

  public Regression withoutNegatives() {
    return new Regression(target, first, end, groups, listed, true);
  }
}
