package dev.edgewise.solving;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.UpdatableCholesky;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Extrapolates a fixed-point iteration from its last few steps (Anderson 1965; Walker and Ni 2011).
 * A point is a list of vectors.
 */
public final class Anderson {
  private static final double RIDGE = 1e-10;

  private final int depth;
  private final List<double[][]> imageChanges = new ArrayList<>();
  private final List<double[][]> residualChanges = new ArrayList<>();
  private final double[][] products;
  private double[][] lastImage = new double[0][];
  private double[][] lastResidual = new double[0][];

  public Anderson(int depth) {
    this.depth = depth;
    products = new double[depth][depth];
  }

  public void forget() {
    imageChanges.clear();
    residualChanges.clear();
    lastImage = new double[0][];
  }

  /**
   * The next point, given the image of the present one and its residual. Both are kept, and neither
   * is changed.
   */
  public double[][] next(double[][] image, double[][] residual) {
    if (lastImage.length > 0) {
      remember(difference(image, lastImage), difference(residual, lastResidual));
    }
    lastImage = image;
    lastResidual = residual;
    int count = imageChanges.size();
    UpdatableCholesky factor = new UpdatableCholesky();
    double[] factors = new double[count];
    for (int k = 0; k < count; k++) {
      factors[k] = Matrices.dot(residualChanges.get(k), residual);
      if (!factor.append(products[k].clone(), products[k][k] * (1 + RIDGE))) {
        forget();
        return image;
      }
    }
    factor.solveLower(factors);
    factor.solveUpper(factors);
    double[][] next = Matrices.copy(image);
    for (int k = 0; k < count; k++) {
      Matrices.addScaled(-factors[k], imageChanges.get(k), next);
    }
    return next;
  }

  private void remember(double[][] imageChange, double[][] residualChange) {
    if (imageChanges.size() == depth) {
      imageChanges.remove(0);
      residualChanges.remove(0);
      for (int k = 1; k < depth; k++) {
        System.arraycopy(products[k], 1, products[k - 1], 0, k);
      }
    }
    imageChanges.add(imageChange);
    residualChanges.add(residualChange);
    Arrays.setAll(
        products[imageChanges.size() - 1],
        k -> k < residualChanges.size() ? Matrices.dot(residualChanges.get(k), residualChange) : 0);
  }

  public static double[][] difference(double[][] one, double[][] other) {
    double[][] difference = Matrices.copy(one);
    Matrices.addScaled(-1, other, difference);
    return difference;
  }
}
