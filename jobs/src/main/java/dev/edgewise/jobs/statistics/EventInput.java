package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.statistics.events.CascadeMoments;
import dev.edgewise.jobs.statistics.events.EventOptions;
import dev.edgewise.jobs.statistics.events.EventPass;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.PlanOption;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A table of events, or the moments of cascades that {@code moments} stored. */
public record EventInput(EventOptions options, ResamplingNeeds resampling) implements Input {
  @Override
  public Missing missing() {
    return options.source().missing();
  }

  @Override
  public Events events(Context context) throws IOException {
    return new EventPass(options, null).read(context);
  }

  @Override
  public CascadeMoments cascadeMoments(
      @Nullable TableName exogenous, PlanOption plan, Context context) throws IOException {
    Optional<StoredMoments> stored = StoredMoments.at(context.sources(), options.source().input());
    if (stored.isEmpty() || !resampling.isEmpty()) {
      Refusal.checkWithout(
          resampling.isEmpty()
              || plan.shape() == Plan.Shape.AUTO
              || plan.shape() == Plan.Shape.TALL,
          "--plan " + Words.of(plan.shape()),
          resampling.flag());
      return CascadeMoments.of(
          new EventPass(options, exogenous).read(context),
          exogenous != null,
          resampling.blocks(false),
          resampling.seed(),
          plan,
          context);
    }
    if (exogenous != null
        || options.timeColumn() != null
        || options.horizon() != null
        || options.hasPeriods()) {
      throw new Refusal(
          "each of --time-column, --horizon, --period-column, --period-length and --exogenous acts"
              + " on events, which stored moments cannot give. Leave it out, or give it to"
              + " 'moments'.");
    }
    context.journal().resolved("horizon", stored.get().manifest().parameter("horizon").asDouble());
    NodeMoments loaded = stored.get().load(context, StoredMoments.Form.CASCADES, missing());
    plan.follow(loaded.moments(), context.journal());
    return CascadeMoments.of(loaded);
  }
}
