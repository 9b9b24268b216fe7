package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.NeedsDisk;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Scatter;

/** The form in which the user wants moments summed. */
public record PlanOption(
    @Option(
            name = "plan",
            label = "PLAN",
            usual = "auto",
            help =
                "tall keeps a square matrix, wide a vector per node, and tiled the matrix in"
                    + " strips. The answer is the same.")
        Plan.Shape shape) {
  /** Chooses and announces the plan. */
  public Plan choose(Plan.Size size, Context context) {
    Plan plan = Plan.choose(shape, size, context.engine().resources());
    if (plan.spread() && context.engine().name().equals("threads")) {
      checkWithoutDisk(plan.shape(), size, context.engine().resources());
    }
    context.journal().resolved("plan", plan.shape());
    context
        .journal()
        .notice(
            Words.of(plan.shape())
                + " plan for "
                + Words.count(size.variables(), "variable")
                + ", in "
                + Words.count(plan.tasks(), "task")
                + ".");
    return plan;
  }

  /** A small input runs on threads, which keep all panels in memory, however large those are. */
  private static void checkWithoutDisk(Plan.Shape chosen, Plan.Size size, Resources resources) {
    // The parts' rows stay beside the strips, or beside their transpose and its panels. A third of
    // the heap is for new objects.
    double perVariable =
        chosen == Plan.Shape.WIDE ? 28 * size.rows() : 8 * (size.rows() + size.variables());
    double needed = 1.5 * size.variables() * perVariable;
    if (needed > resources.heap()) {
      throw new Refusal(
          "without Spark the "
              + Words.of(chosen)
              + " plan needs a heap of "
              + Words.bytes(needed)
              + " here, and there is "
              + Words.bytes((double) resources.heap())
              + ". Use Spark, which can spill to the disk.",
          new NeedsDisk());
    }
  }

  /** Takes the plan of stored moments, and refuses another. */
  public void follow(Moments stored, Journal journal) {
    Plan.Shape own = stored.scatter() instanceof Scatter.Factor ? Plan.Shape.WIDE : Plan.Shape.TALL;
    if (shape != Plan.Shape.AUTO && shape != own) {
      throw new Refusal(
          "--plan "
              + Words.of(shape)
              + " does not apply: these moments were stored by the "
              + Words.of(own)
              + " plan. Leave it out.");
    }
    journal.resolved("plan", own);
  }
}
