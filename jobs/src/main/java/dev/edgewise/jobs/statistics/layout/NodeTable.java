package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.signals.Categories;
import dev.edgewise.jobs.signals.Ranks;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.signals.Transposed;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.Plan;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a table in any layout, before their values are read.
 *
 * @param samples about how many there are
 * @param turned for a table that has no row per sample, with the nodes' positions in it
 */
public record NodeTable(
    SourceTable table,
    List<Column> nodes,
    double samples,
    @Nullable Transposed turned,
    int[] positions) {
  /** Signals, and the scan of their table's rows if those are the samples. */
  public record Opened(Signals signals, @Nullable Scan scan) {}

  /** With a row per sample. */
  static NodeTable of(SourceTable table, List<Column> nodes) {
    return new NodeTable(table, nodes, table.estimatedRows(), null, new int[0]);
  }

  /**
   * The rows with these keys as their first texts, in the plan's parts, or in enough to be ranked.
   */
  public Opened open(Engine engine, Plan plan, boolean ranked, List<Column> keys) {
    return open(engine, plan, ranked, List.of(), keys);
  }

  /** The same with more numbers after the nodes. */
  public Opened open(
      Engine engine, Plan plan, boolean ranked, List<Column> more, List<Column> keys) {
    int parts =
        Math.max(plan.tasks(), ranked ? Ranks.parts(samples, nodes.size(), engine.resources()) : 0);
    if (turned != null) {
      return new Opened(
          turned.signals(
              positions, Math.max(parts, Plan.pieces(nodes.size(), samples, engine.resources()))),
          null);
    }
    Scan scan = table.scan(parts);
    return new Opened(
        Signals.of(
            engine,
            scan,
            Categories.projection(Stream.concat(nodes.stream(), more.stream()).toList(), keys)),
        scan);
  }
}
