package dev.edgewise.jobs.fit;

import dev.edgewise.linalg.SparseRows;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an earlier result can spare a fit.
 *
 * @param penalty that of the earlier result; 0 for none
 * @param coefficients its coefficients among the present variables
 */
public record WarmStart(double penalty, @Nullable SparseRows coefficients) {
  public static final WarmStart NONE = new WarmStart(0, null);

  /** Matches an earlier result to some nodes. */
  @FunctionalInterface
  public interface Source {
    Source NONE = nodes -> WarmStart.NONE;

    WarmStart on(List<String> nodes) throws IOException;
  }
}
