package dev.edgewise.selection;

import dev.edgewise.lasso.Fit;
import dev.edgewise.linalg.SparseRows;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Solves all of a method's regressions, on one machine or on many. */
@FunctionalInterface
public interface PathSolver {
  /** A fit per penalty, beginning from the given coefficients or else from zeros. */
  List<Fit> solve(double[] penalties, @Nullable SparseRows start);
}
