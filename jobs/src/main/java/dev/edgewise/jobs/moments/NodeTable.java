package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.rows.Categories;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.rows.Transposed;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.storage.Storage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of a table in any layout, before their values are read.
 *
 * @param samples about how many there are
 * @param turned for a table that has no row per sample, with the nodes' positions in it
 */
public record NodeTable(
    Storage storage,
    SourceTable table,
    List<Column> nodes,
    double samples,
    @Nullable Transposed turned,
    int[] positions) {
  /** Signals, and the scan of their table's rows if those are the samples. */
  public record Opened(Signals signals, @Nullable TableScan scan) {}

  /** With a row per sample. */
  static NodeTable of(Storage storage, SourceTable table, List<Column> nodes) {
    return new NodeTable(storage, table, nodes, table.estimatedRows(), null, new int[0]);
  }

  /** The rows in about so many parts, with these keys as their first texts. */
  public Opened open(Engine engine, int parts, List<Column> keys) {
    if (turned != null) {
      return new Opened(
          turned.signals(
              positions, Math.max(parts, Plan.pieces(nodes.size(), samples, engine.resources()))),
          null);
    }
    TableScan scan = TableScan.of(storage, table, parts, Categories.projection(nodes, keys));
    return new Opened(Signals.of(engine, scan), scan);
  }
}
