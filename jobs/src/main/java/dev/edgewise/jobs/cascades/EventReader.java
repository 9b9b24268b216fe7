package dev.edgewise.jobs.cascades;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.rows.Gaps;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.TimeColumn;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads parts of the events, and then of the exogenous values, into a packet for each partition. A
 * cascade's rows all go to the same one.
 *
 * @param events with the texts cascade, node, time and perhaps period
 * @param inputs with the texts cascade and node, and the number value
 */
record EventReader(
    TableScan events, TimeColumn times, @Nullable TableScan inputs, Missing missing, int partitions)
    implements Serializable {
  /** Stands between the period and the cascade in a sample's key. */
  static final char SEPARATOR = '\0';

  /** Events or exogenous values. One packet of each part of the events carries its tally. */
  record Packet(Entries entries, boolean exogenous, @Nullable Tally tally) implements Serializable {
    /** The events of some packets, or their exogenous values. */
    static Entries join(List<Packet> packets, boolean exogenous) {
      return Entries.join(
          packets.stream()
              .filter(packet -> packet.exogenous == exogenous)
              .map(Packet::entries)
              .toList());
    }

    /** Of the whole input, for the first partition's packets. */
    static @Nullable Tally tally(List<Packet> packets) {
      return packets.stream()
          .map(Packet::tally)
          .filter(Objects::nonNull)
          .reduce(Tally::then)
          .orElse(null);
    }
  }

  /** Opens the tables, and finds their columns. */
  static EventReader open(
      Run run,
      TableOptions source,
      String timeColumn,
      @Nullable String periodColumn,
      @Nullable String exogenous)
      throws IOException {
    SourceTable table = source.open(run, "events");
    List<Column> columns =
        new ArrayList<>(
            List.of(
                table.requireRole(0, "for what spread", "cascade"),
                table.requireRole(1, "for where it arrived", "node"),
                timeColumn.equals("time")
                    ? table.requireRole(2, "for when (see --time-column)", timeColumn)
                    : table.require(timeColumn, "for --time-column")));
    if (periodColumn != null) {
      columns.add(table.require(periodColumn, "for --period-column"));
    }
    TimeColumn times = TimeColumn.of(table, columns.get(2), run.journal());
    TableScan inputs = exogenous == null ? null : inputs(run, exogenous);
    TableScan events =
        TableScan.of(
            run.storage(),
            table,
            Plan.readers(table.bytes(), run.engine().resources()),
            new Projection(List.of(), columns));
    return new EventReader(
        events,
        times,
        inputs,
        source.missing(),
        Math.max(events.parts(), inputs == null ? 0 : inputs.parts()));
  }

  /** The same with at least so many partitions. */
  EventReader atLeast(int count) {
    return new EventReader(events, times, inputs, missing, Math.max(count, partitions));
  }

  int parts() {
    return events.parts() + (inputs == null ? 0 : inputs.parts());
  }

  Map<Integer, Packet> read(int part) throws IOException {
    List<Entries> entries = Stream.generate(Entries::new).limit(partitions).toList();
    Tally tally = null;
    if (inputs == null || part < events.parts()) {
      tally = readEvents(part, entries);
    } else {
      readInputs(inputs, part - events.parts(), entries);
    }
    Map<Integer, Packet> packets = new HashMap<>();
    for (int partition = 0; partition < partitions; partition++) {
      packets.put(
          partition,
          new Packet(entries.get(partition), tally == null, partition == 0 ? tally : null));
    }
    return packets;
  }

  private Tally readEvents(int part, List<Entries> entries) throws IOException {
    List<Column> columns = events.projection().texts();
    Gaps gaps = new Gaps(columns.size());
    Names nodes = new Names();
    double[] present = new double[columns.size()];
    boolean numbers = false;
    boolean dates = false;
    try (Rows rows = events.open(part)) {
      while (rows.next()) {
        Arrays.setAll(
            present, k -> (k == 2 ? rows.isMissing(k) : rows.text(k).isEmpty()) ? Double.NaN : 0);
        if (!rows.text(1).isEmpty()) {
          nodes.numberOf(rows.text(1));
        }
        // A row with neither cascade nor time only declares its node.
        if (Double.isNaN(present[0]) && Double.isNaN(present[2])) {
          continue;
        }
        missing.enforce(rows, present, columns);
        if (gaps.admits(present)) {
          Time time = times.read(rows, 2);
          numbers |= !time.isDate();
          dates |= time.isDate();
          entries
              .get(partitionOf(rows.text(0)))
              .add(
                  (columns.size() > 3 ? rows.text(3) : "") + SEPARATOR + rows.text(0),
                  rows.text(1),
                  time.value());
        }
      }
    }
    return new Tally(List.copyOf(nodes.list()), gaps, numbers, dates);
  }

  private void readInputs(TableScan scan, int part, List<Entries> entries) throws IOException {
    try (Rows rows = scan.open(part)) {
      while (rows.next()) {
        if (rows.text(0).isEmpty() || rows.text(1).isEmpty() || Double.isNaN(rows.numbers()[0])) {
          throw new Refusal(
              rows.where()
                  + ": an exogenous row needs a cascade, a node and a value. Fill it in, or remove"
                  + " the row to make its value 0.");
        }
        entries.get(partitionOf(rows.text(0))).add(rows.text(0), rows.text(1), rows.numbers()[0]);
      }
    }
  }

  int partitionOf(String cascade) {
    // Consecutive identifiers have consecutive hashes, which the multiplier scatters.
    return (int) (((cascade.hashCode() * 0x9E3779B97F4A7C15L) >>> 33) % partitions);
  }

  private static TableScan inputs(Run run, String path) throws IOException {
    SourceTable table = run.table(run.storage().resolve("--exogenous", path), false);
    Projection columns =
        new Projection(
            List.of(table.requireRole(2, "for the input", "value")),
            List.of(
                table.requireRole(0, "for what spread", "cascade"),
                table.requireRole(1, "for whose input it is", "node")));
    return TableScan.of(
        run.storage(), table, Plan.readers(table.bytes(), run.engine().resources()), columns);
  }
}
