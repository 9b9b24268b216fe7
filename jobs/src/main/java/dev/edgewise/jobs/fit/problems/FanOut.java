package dev.edgewise.jobs.fit.problems;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Lasso;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.Gram;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.solving.PathSolver;
import dev.edgewise.solving.Stopping;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Solves regressions on a Gram matrix that is broadcast once, a batch of nodes per task. */
public final class FanOut implements PathSolver<Fit>, AutoCloseable {
  /**
   * Batches are small enough to even out hard and easy nodes, and large enough to be worth a task.
   */
  private static final int BATCHES_PER_SLOT = 4;

  private static final int LEAST_BATCH = 32;
  private static final int LARGEST_BATCH = 4096;

  private final Engine engine;
  private final Shared<Gram> gram;
  private final List<Regression> regressions;
  private final Stopping stopping;

  /** Some consecutive regressions, and where they start. */
  record Batch(List<Regression> regressions, @Nullable SparseRows start) implements Serializable {
    static Batch of(List<Regression> all, int first, int end, @Nullable Fit start) {
      return new Batch(
          List.copyOf(all.subList(first, end)),
          start == null ? null : start.coefficients().slice(first, end));
    }
  }

  public FanOut(Engine engine, Gram gram, List<Regression> regressions, Stopping stopping) {
    this.engine = engine;
    this.gram = engine.share(gram);
    this.regressions = regressions;
    this.stopping = stopping;
  }

  @Override
  public List<Fit> solve(double[] penalties, @Nullable Fit start) {
    return solve(regressions, penalties, start);
  }

  /** The solver of other regressions on the same matrix, until this one is closed. */
  PathSolver<Fit> of(List<Regression> others) {
    return (penalties, start) -> solve(others, penalties, start);
  }

  private List<Fit> solve(List<Regression> all, double[] penalties, @Nullable Fit start) {
    int size =
        Math.max(
            LEAST_BATCH,
            Math.min(
                LARGEST_BATCH, 1 + all.size() / (BATCHES_PER_SLOT * engine.resources().slots())));
    List<Batch> batches = new ArrayList<>();
    for (int first = 0; first < all.size(); first += size) {
      batches.add(Batch.of(all, first, Math.min(first + size, all.size()), start));
    }
    Shared<Gram> shared = gram;
    Stopping stop = stopping;
    return Fit.stackPaths(
        engine
            .workers(activity(penalties))
            .map(
                batches,
                batch ->
                    Lasso.path(shared.get(), batch.regressions(), penalties, batch.start(), stop)));
  }

  /** How progress lines name a round of a path. */
  public static String activity(double[] penalties) {
    double last = penalties[penalties.length - 1];
    return last == SPARSEST
        ? "finding the largest penalty"
        : "solving to lambda " + Words.number(last);
  }

  @Override
  public void close() {
    gram.close();
  }
}
