package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.Serializable;

/**
 * How moments are summed: in which form, and in how many tasks. It never changes the answer.
 *
 * @param resultBytes the size of one task's moments
 */
public record Plan(Shape shape, int tasks, long resultBytes) implements Serializable {
  /** One result must stay below the 2 GB that Spark can serialise in one piece. */
  private static final int MOST_TALL_NODES = 20_000;

  private static final long LEAST_TASK_BYTES = 1 << 18;
  private static final long USUAL_TASK_BYTES = 256L << 20;

  /** The form of the moments. */
  public enum Shape {
    /** Tall if that fits in memory, else wide. */
    AUTO,
    /** A triangle of N^2 / 2 sums, for any number of samples. */
    TALL,
    /** About P vectors of N numbers, and no N x N matrix. */
    WIDE
  }

  /** Chooses a plan for moments in so many blocks of samples, or refuses if none fits. */
  public static Plan choose(
      Shape wanted, int variables, int blocks, double rows, long inputBytes, Resources resources) {
    long triangle = 4L * variables * (variables + 1);
    double factor = 8.0 * variables * rows;
    double tallHeap = tallHeap(triangle, blocks);
    // The wide form is held twice on the heap, and each running task has a copy off it.
    double wideHeap =
        3.0 * blocks * Math.max(1, resources.local() ? resources.slots() / 2.0 : 1) * factor
            + 8.0 * variables * MomentsAccumulator.BLOCK_ROWS;
    boolean tallFits =
        variables <= MOST_TALL_NODES
            && tallHeap <= resources.heap()
            && triangle < resources.largestResult();
    boolean wideFits =
        wideHeap <= resources.heap()
            && factor < Math.min(Integer.MAX_VALUE, resources.largestResult());
    if (wanted != Shape.WIDE && tallFits) {
      return new Plan(Shape.TALL, tallTasks(triangle, inputBytes, resources), triangle);
    }
    if (wanted != Shape.TALL && wideFits) {
      int tasks = tasks(resources.slots(), inputBytes);
      return new Plan(Shape.WIDE, tasks, (long) factor / tasks);
    }
    double needed =
        Math.min(
            wanted != Shape.WIDE && variables <= MOST_TALL_NODES
                ? tallHeap
                : Double.POSITIVE_INFINITY,
            wanted != Shape.TALL && factor < Integer.MAX_VALUE
                ? wideHeap
                : Double.POSITIVE_INFINITY);
    String size =
        Words.count(variables, "variable") + " with about " + Words.count(Math.round(rows), "row");
    if (Double.isInfinite(needed)) {
      throw new Refusal(
          size
              + " fit no plan: the tall one takes "
              + Words.count(MOST_TALL_NODES, "variable")
              + ", and the wide one 268 million values. Use fewer nodes, with --columns.");
    }
    throw new Refusal(
        size
            + " need a heap of "
            + Words.bytes(needed)
            + ", and there is "
            + Words.bytes((double) resources.heap())
            + ". "
            + resources.advice()
            + ", or use fewer nodes.");
  }

  /**
   * The plan for a method that has only the tall form. {@code alternative} is a sentence for when
   * it cannot fit.
   */
  public static Plan tall(int variables, Resources resources, String alternative) {
    long triangle = 4L * variables * (variables + 1);
    if (variables > MOST_TALL_NODES
        || tallHeap(triangle, 2) > resources.heap()
        || triangle >= resources.largestResult()) {
      throw new Refusal(
          Words.count(variables, "variable")
              + (variables > MOST_TALL_NODES
                  ? " are over the limit of " + MOST_TALL_NODES + ". "
                  : " need a heap of "
                      + Words.bytes(tallHeap(triangle, 2))
                      + ". "
                      + resources.advice()
                      + ". ")
              + alternative);
    }
    return new Plan(
        Shape.TALL, tallTasks(triangle, resources.slots() * LEAST_TASK_BYTES, resources), triangle);
  }

  /**
   * At its peak the heap holds the parts being merged, and for each block its moments and a square
   * Gram matrix.
   */
  private static double tallHeap(long triangle, int blocks) {
    return (3.5 + 3 * blocks) * (double) triangle;
  }

  public MomentsAccumulator accumulator(int variables) {
    return shape == Shape.TALL
        ? MomentsAccumulator.tall(variables, Backend.get())
        : MomentsAccumulator.wide(variables);
  }

  /**
   * Each task costs a triangle to return and merge, so there are few: whole waves, of at least 16
   * times that in input.
   */
  private static int tallTasks(long triangle, long inputBytes, Resources resources) {
    long waves =
        Math.max(1, inputBytes / Math.max(USUAL_TASK_BYTES, 16 * triangle) / resources.slots());
    long tasks = Math.min(1 << 16, waves * resources.slots());
    if (resources.local()) {
      long room = Math.max(1, resources.heap() / 3 / triangle);
      tasks = Math.min(tasks, room >= resources.slots() ? room - room % resources.slots() : room);
    }
    return tasks((int) tasks, inputBytes);
  }

  private static int tasks(int wanted, long inputBytes) {
    return (int) Math.max(1, Math.min(wanted, inputBytes / LEAST_TASK_BYTES));
  }
}
