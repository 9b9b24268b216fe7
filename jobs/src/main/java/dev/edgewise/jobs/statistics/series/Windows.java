package dev.edgewise.jobs.statistics.series;

import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.LaggedAccumulator;
import dev.edgewise.moments.Moments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sums every window that lies wholly within the steps that it is given, into the block of the
 * window's last row.
 */
final class Windows implements AutoCloseable {
  private final SeriesSpec spec;
  private final List<Moments> blocks;

  /** The latest steps of the present run. */
  private final List<Step> run = new ArrayList<>();

  private @Nullable LaggedAccumulator accumulator;
  private int block;
  private boolean primed;

  Windows(SeriesSpec spec) {
    this.spec = spec;
    blocks =
        new ArrayList<>(
            Collections.nCopies(
                spec.blocks(), Moments.empty(spec.nodes().size() * (spec.lags() + 1))));
  }

  /**
   * Takes the next step, and returns how many rows before it a lag could reach, up to a window's
   * need.
   */
  int accept(Step step) {
    if (!run.isEmpty() && !step.follows(run.get(run.size() - 1))) {
      cut();
    }
    int depth = run.size();
    run.add(step);
    if (depth < spec.reach()) {
      return depth;
    }
    if (accumulator == null || step.block() != block) {
      finishBlock();
      block = step.block();
      int nodes = spec.nodes().size();
      accumulator =
          spec.plan().shape() == Plan.Shape.TALL
              ? LaggedAccumulator.tall(nodes, spec.lags(), Backend.get(), spec.spareBytes())
              : LaggedAccumulator.wide(nodes, spec.lags());
    }
    for (int at = primed ? depth : spec.transform().reach(); at <= depth; at++) {
      accumulator.accept(transformed(at));
    }
    primed = true;
    run.remove(0);
    return depth;
  }

  /** Ends the run: the next step follows nothing. */
  void cut() {
    run.clear();
    if (accumulator != null) {
      accumulator.endRun();
    }
    primed = false;
  }

  /** The moments of each block. */
  List<Moments> finish() {
    finishBlock();
    return List.copyOf(blocks);
  }

  @Override
  public void close() {
    if (accumulator != null) {
      accumulator.close();
      accumulator = null;
    }
  }

  private void finishBlock() {
    if (accumulator != null) {
      blocks.set(block, blocks.get(block).merge(accumulator.moments()));
    }
    close();
    primed = false;
  }

  private double[] transformed(int at) {
    double[] values = run.get(at).row().values();
    if (spec.transform().reach() == 0) {
      return values;
    }
    double[] change = values.clone();
    Vectors.addScaled(-1, run.get(at - 1).row().values(), change, 0, change.length);
    return change;
  }
}
