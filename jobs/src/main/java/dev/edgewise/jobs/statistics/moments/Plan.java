package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.Serializable;
import java.util.List;
import java.util.Set;

/**
 * How moments are summed: in which form, and in how many tasks. It never changes the answer.
 *
 * @param resultBytes the size of what one task returns
 * @param spread whether the sums stay on the executors
 * @param deferred whether the rows are so few that tasks return them, and one product makes the
 *     triangle
 */
public record Plan(Shape shape, int tasks, long resultBytes, boolean spread, boolean deferred)
    implements Serializable {
  /** The room that {@link #tall} leaves: for the moments, and for those that they merge with. */
  public static final int USUAL_BLOCKS = 2;

  /** One result must stay below the 2 GB that Spark can serialise in one piece. */
  private static final int MOST_TALL_NODES = 20_000;

  /**
   * With more nodes and far fewer rows, filling the matrix takes longer than solving without it.
   */
  private static final int QUICK_TALL_NODES = 6000;

  private static final long LEAST_TASK_BYTES = 1 << 18;
  private static final long USUAL_TASK_BYTES = 256L << 20;
  private static final double MOST_PANEL_BYTES = 128 << 20;

  /**
   * What the driver and each task hold for a node of a spread plan: its name, its means, its best
   * partners.
   */
  private static final double NODE_BYTES = 1500;

  /** A vector of the wide plan must leave room for a working set of them. */
  private static final double VECTORS_PER_TASK = 4096;

  /** The vectors on the two sides of one product. */
  private static final double PRODUCT_VECTORS = 2560;

  /** The form of the moments. */
  public enum Shape {
    /**
     * Wide for many nodes with few rows, else tall if that fits in memory, else the smaller of wide
     * and tiled.
     */
    AUTO,
    /** A triangle of N^2 / 2 sums, for any number of samples. */
    TALL,
    /** N vectors of about P numbers, and no N x N matrix. */
    WIDE,
    /** The N x N matrix in strips on the executors, for any number of samples. */
    TILED
  }

  /**
   * What is to be summed.
   *
   * @param blocks in how many sets of samples
   * @param spreads the shapes from which the method can solve while they stay on the executors
   */
  public record Size(int variables, int blocks, double rows, long inputBytes, Set<Shape> spreads) {}

  /** Chooses a plan, or refuses if none fits. */
  public static Plan choose(Shape wanted, Size size, Resources resources) {
    if (wanted == Shape.TILED && !size.spreads.contains(wanted)) {
      throw new Refusal(
          "--plan tiled does not apply to this command with these options. Leave it out, or see"
              + " which have it in the manual's page on scale.");
    }
    List<Shape> shapes =
        wanted != Shape.AUTO
            ? List.of(wanted)
            : size.spreads.contains(Shape.WIDE)
                    && size.variables > Math.max(QUICK_TALL_NODES, 20 * size.rows)
                ? List.of(Shape.WIDE, Shape.TALL, Shape.TILED)
                : size.rows <= size.variables
                    ? List.of(Shape.TALL, Shape.WIDE, Shape.TILED)
                    : List.of(Shape.TALL, Shape.TILED, Shape.WIDE);
    List<Shape> fitting =
        shapes.stream()
            .filter(
                shape ->
                    heap(shape, size, resources) <= resources.heap()
                        && (size.spreads.contains(shape)
                            || result(shape, size) < resources.largestResult()))
            .toList();
    if (!fitting.isEmpty()) {
      return checked(
          fitting.stream()
              .filter(shape -> offHeap(shape, size, resources) <= resources.offHeap())
              .findFirst()
              .orElse(fitting.get(0)),
          size,
          resources);
    }
    double needed =
        shapes.stream().mapToDouble(shape -> heap(shape, size, resources)).min().orElseThrow();
    String what =
        Words.count(size.variables, "variable")
            + " with about "
            + Words.count(Math.round(size.rows), "row");
    String others =
        size.spreads.contains(Shape.TILED) && wanted == Shape.AUTO
            ? "use fewer nodes."
            : wanted != Shape.AUTO
                ? "leave --plan out."
                : "use neighborhood, correlation, knn or smooth without resampling, which need no"
                    + " such matrix on one machine.";
    throw new Refusal(
        Double.isInfinite(needed)
            ? what
                + (wanted == Shape.TALL
                    ? " are too many for the tall plan, which takes "
                        + Words.count(MOST_TALL_NODES, "variable")
                    : " fit no plan here: one machine takes "
                        + Words.count(MOST_TALL_NODES, "variable")
                        + ", or 268 million values")
                + ". Instead, "
                + others
            : what
                + " need a heap of "
                + Words.bytes(needed)
                + ", and there is "
                + Words.bytes((double) resources.heap())
                + ". "
                + resources.advice()
                + ", or "
                + others);
  }

  /**
   * The plan for a method that has only the tall form. {@code alternative} is a sentence for when
   * it cannot fit.
   */
  public static Plan tall(int variables, Resources resources, String alternative) {
    Size size = new Size(variables, USUAL_BLOCKS, 0, inputFor(resources.slots()), Set.of());
    double needed = heap(Shape.TALL, size, resources);
    if (needed > resources.heap() || result(Shape.TALL, size) >= resources.largestResult()) {
      throw new Refusal(
          Words.count(variables, "variable")
              + (Double.isInfinite(needed)
                  ? " are over the limit of " + MOST_TALL_NODES + ". "
                  : " need a heap of " + Words.bytes(needed) + ". " + resources.advice() + ". ")
              + alternative);
    }
    return checked(Shape.TALL, size, resources);
  }

  /**
   * Into how many panels so many nodes are cut: whole waves of tasks, each panel a small part of a
   * task's heap.
   */
  static int panels(int nodes, double bytesPerNode, Resources resources) {
    long wave = 2L * resources.slots();
    double needed = nodes * bytesPerNode / panelBytes(resources);
    return (int) Math.min(nodes, wave * (long) Math.ceil(needed / (double) wave));
  }

  /** The size of an input that is just worth so many tasks. */
  public static long inputFor(int tasks) {
    return tasks * LEAST_TASK_BYTES;
  }

  /** How many parts let a task hold all the values of one, several times over. */
  public static int pieces(int variables, double rows, Resources resources) {
    return (int)
        Math.min(1 << 20, Math.ceil(Double.BYTES * rows * variables / panelBytes(resources)));
  }

  /** How many tasks read so many bytes, of which one may hold its share in memory. */
  public static int readers(long inputBytes, Resources resources) {
    return Math.max(
        tasks(resources.slots(), inputBytes),
        (int) (1 + inputBytes / Math.min(64 << 20, resources.taskHeap() / 16)));
  }

  /**
   * What a task on a series has left beside the heap, where its sums take up to three triangles.
   */
  public long spareBytes(Resources resources) {
    return Math.min(
        resources.taskHeap(), resources.offHeap() / resources.tasksPerHeap() - 3 * resultBytes);
  }

  public MomentsAccumulator accumulator(int variables) {
    return shape == Shape.TALL
        ? MomentsAccumulator.tall(variables, Backend.get())
        : MomentsAccumulator.wide(variables);
  }

  private static Plan checked(Shape shape, Size size, Resources resources) {
    double needed = offHeap(shape, size, resources);
    if (needed > resources.offHeap()) {
      throw new Refusal(
          Words.count(size.variables, "variable")
              + " need "
              + Words.bytes(needed)
              + " beside the heap for matrix products, and "
              + Words.bytes((double) resources.offHeap())
              + " is left for them. "
              + resources.offHeapAdvice()
              + ".");
    }
    return of(shape, size, resources);
  }

  /** What the tasks of one JVM keep off its heap, as blocks for BLAS. */
  private static double offHeap(Shape shape, Size size, Resources resources) {
    double nodes = size.variables;
    if (shape == Shape.TALL) {
      // Only the triangle's pages of the square are touched.
      double tasks = Math.min(resources.tasksPerHeap(), of(shape, size, resources).tasks);
      return tasks * (result(shape, size) + Double.BYTES * nodes * MomentsAccumulator.BLOCK_ROWS);
    }
    double task =
        !size.spreads.contains(shape)
            ? result(shape, size)
            : shape == Shape.WIDE
                ? Double.BYTES * PRODUCT_VECTORS * (size.rows + MomentsAccumulator.BLOCK_ROWS)
                : Math.min(Double.BYTES * nodes * nodes, panelBytes(resources))
                    + Double.BYTES * PRODUCT_VECTORS * 1024;
    return resources.tasksPerHeap() * task;
  }

  private static double panelBytes(Resources resources) {
    return Math.min(MOST_PANEL_BYTES, (double) resources.taskHeap() / 12);
  }

  private static Plan of(Shape shape, Size size, Resources resources) {
    long bytes = (long) result(shape, size);
    if (shape == Shape.TALL) {
      boolean few = resources.local() && size.rows > 0 && 3 * size.rows < size.variables;
      return new Plan(shape, tallTasks(bytes, size.inputBytes, resources), bytes, false, few);
    }
    int tasks = tasks(resources.slots(), size.inputBytes);
    return size.spreads.contains(shape)
        ? new Plan(
            shape,
            Math.max(tasks, pieces(size.variables, size.rows, resources)),
            16L * Double.BYTES * size.variables,
            true,
            false)
        : new Plan(shape, tasks, bytes / tasks, false, false);
  }

  /** The size of the moments, where they come to the driver. */
  private static double result(Shape shape, Size size) {
    return shape == Shape.TALL
        ? 4.0 * size.variables * (size.variables + 1)
        : 8.0 * size.variables * size.rows;
  }

  /** The heap that a shape needs on each machine; infinite where none would do. */
  private static double heap(Shape shape, Size size, Resources resources) {
    if (size.spreads.contains(shape)) {
      return resources.tasksPerHeap()
          * (NODE_BYTES * size.variables
              + (shape == Shape.WIDE ? VECTORS_PER_TASK * Double.BYTES * size.rows : 0));
    }
    if (shape == Shape.TALL && size.variables <= MOST_TALL_NODES) {
      // At its peak the heap holds the parts being merged, and for each block its moments and a
      // square Gram matrix.
      return (3.5 + 3 * size.blocks) * result(shape, size);
    }
    if (shape == Shape.WIDE && result(shape, size) < Integer.MAX_VALUE) {
      // The vectors are held twice on the heap, and each running task has a copy off it.
      return 3.0
              * size.blocks
              * Math.max(1, resources.local() ? resources.slots() / 2.0 : 1)
              * result(shape, size)
          + 8.0 * size.variables * MomentsAccumulator.BLOCK_ROWS;
    }
    return Double.POSITIVE_INFINITY;
  }

  /**
   * Each task costs a triangle to return and merge, so there are few: whole waves, of at least 16
   * times that in input.
   */
  private static int tallTasks(long triangle, long inputBytes, Resources resources) {
    // On one machine no task is lost or slow, and each new one needs fresh memory.
    long usual = resources.local() ? 4 * USUAL_TASK_BYTES : USUAL_TASK_BYTES;
    long waves = Math.max(1, inputBytes / Math.max(usual, 16 * triangle) / resources.slots());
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
