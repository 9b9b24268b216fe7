package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.moments.Moments;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.moments.Scatter;
import dev.edgewise.jobs.diagnostics.Words;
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
