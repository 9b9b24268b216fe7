package dev.edgewise.jobs.fit;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which pairs may be edges, and how hard each is penalised. */
public record EdgePenalties(
    @Group EdgeLimits limits,
    @Option(
            help =
                "What each pair's penalty is multiplied by: a table of src, dst and weight, or a"
                    + " matrix. Other pairs have 1.")
        @Nullable TableName penaltyWeights) {

  /**
   * What they say about the edges among some nodes. The tables are read once, however many fits
   * ask.
   */
  public EdgePrior prior(List<String> nodes, boolean directed, FitContext context)
      throws IOException {
    if (limits.isEmpty() && penaltyWeights == null) {
      return EdgePrior.NONE;
    }
    Context base = context.base();
    return base.sources()
        .once(
            List.of(this, nodes, directed),
            () -> new PriorTables(nodes, directed, base).read(limits, penaltyWeights));
  }
}
