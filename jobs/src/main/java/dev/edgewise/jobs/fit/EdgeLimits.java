package dev.edgewise.jobs.fit;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which pairs may be edges at all. */
public record EdgeLimits(
    @Option(
            help =
                "The only pairs that may be edges: a table of src and dst, a result, or a matrix.")
        @Nullable TableName allowedEdges,
    @Option(help = "Pairs that may not be edges, in the same form.")
        @Nullable TableName forbiddenEdges,
    @Option(
            help =
                "A table whose column id has the only nodes that may be a src, such as regulators.")
        @Nullable TableName sources) {

  public boolean isEmpty() {
    return allowedEdges == null && forbiddenEdges == null && sources == null;
  }

  /** What they say about the edges among some nodes. */
  public EdgePrior prior(List<String> nodes, boolean directed, FitContext context)
      throws IOException {
    return new EdgePenalties(this, null).prior(nodes, directed, context);
  }
}
