package dev.edgewise.jobs.fit;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.solving.Milestones;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a fit works with beside its statistic.
 *
 * @param selection how the user wants the graph's density chosen, and its stability shown
 * @param warmStarts what an earlier result offers
 * @param spill where edges go that are too many for the driver; null if they must all come to it
 */
public record FitContext(
    Context base,
    SelectionOptions selection,
    WarmStart.Source warmStarts,
    FitContext.@Nullable Spill spill) {
  /**
   * A folder for tasks' temporary files, which is made only if it is needed.
   *
   * @param diskEngine an engine whose shuffles need not fit in memory
   */
  public record Spill(String folder, Supplier<Engine> diskEngine) {}

  /** For a fit to a part of the data, which starts cold and whose edges come to the driver. */
  public FitContext part(Context own) {
    return new FitContext(own, selection, WarmStart.Source.NONE, null);
  }

  public Engine engine() {
    return base.engine();
  }

  public Journal journal() {
    return base.journal();
  }

  public long seed() {
    return selection.seed();
  }

  /** Where a long solve leaves its progress. */
  public Milestones milestones() {
    return base.checkpoint().within("solve");
  }
}
