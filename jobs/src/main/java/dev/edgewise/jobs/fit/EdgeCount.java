package dev.edgewise.jobs.fit;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.options.Option;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The number of edges, where the user asks for one. */
public record EdgeCount(
    @Option(
            label = "K",
            range = "[1,)",
            settles = EdgeCount.QUESTION,
            help =
                "Ask for K edges: the strongest, or about so many where a penalty settles their"
                    + " number.")
        @Nullable Integer edges) {
  /** What every option answers that makes a graph sparser or denser. */
  public static final String QUESTION = "which pairs are edges";

  /** The positions of a graph's strongest edges; all of them if no number is given. */
  public int[] strongest(Graph graph) {
    return graph.strongest(Objects.requireNonNullElse(edges, Integer.MAX_VALUE));
  }
}
