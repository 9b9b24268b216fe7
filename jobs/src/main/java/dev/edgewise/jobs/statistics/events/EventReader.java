package dev.edgewise.jobs.statistics.events;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Gaps;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.TimeColumn;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.statistics.moments.Plan;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the events, and any exogenous values, into a packet for each partition. A cascade's rows
 * all go to the same one.
 *
 * @param columns of the events: cascade, node, time and perhaps period
 */
record EventReader(
    SourceTable table,
    List<Column> columns,
    TimeColumn times,
    Partitions<Part> events,
    @Nullable Partitions<Part> inputs,
    Missing missing) {
  /** Stands between the period and the cascade in a sample's key. */
  static final char SEPARATOR = '\0';

  /** Events or exogenous values. One packet of each part of the events carries its tally. */
  record Packet(Entries entries, boolean exogenous, @Nullable EventsSeen tally)
      implements Serializable {
    /** The events of some packets, or their exogenous values. */
    static Entries join(List<Packet> packets, boolean exogenous) {
      return Entries.join(
          packets.stream()
              .filter(packet -> packet.exogenous == exogenous)
              .map(Packet::entries)
              .toList());
    }

    /** Of the whole input, for the first partition's packets. */
    static @Nullable EventsSeen tally(List<Packet> packets) {
      return packets.stream()
          .map(Packet::tally)
          .filter(Objects::nonNull)
          .reduce(EventsSeen::then)
          .orElse(null);
    }
  }

  /** Opens the tables, and finds their columns. */
  static EventReader open(
      Context context,
      InputOptions source,
      @Nullable String timeColumn,
      @Nullable String periodColumn,
      @Nullable TableName exogenous)
      throws IOException {
    SourceTable table = source.open("events", context);
    List<Column> columns =
        new ArrayList<>(
            List.of(
                table.requireRole(0, "for what spread", "cascade"),
                table.requireRole(1, "for where it arrived", "node"),
                timeColumn == null || timeColumn.equals("time")
                    ? table.requireRole(2, "for when (see --time-column)", "time")
                    : table.require(timeColumn, "for --time-column")));
    if (periodColumn != null) {
      columns.add(table.require(periodColumn, "for --period-column"));
    }
    context.journal().resolved("time-column", Objects.requireNonNullElse(timeColumn, "time"));
    return new EventReader(
        table,
        columns,
        TimeColumn.of(table, columns.get(2), context.journal()),
        parts(context, table, new Projection(List.of(), columns)),
        exogenous == null ? null : inputs(context, exogenous),
        source.missing());
  }

  /** Some columns of a table, in parts of which a task can hold one. */
  static Partitions<Part> parts(Context context, SourceTable table, Projection columns) {
    return table
        .scan(Plan.readers(table.bytes(), context.engine().resources()))
        .open(context.engine(), columns);
  }

  /** How many partitions suit these tables. */
  int parts() {
    return Math.max(events.count(), inputs == null ? 0 : inputs.count());
  }

  /** The packets of each of so many partitions. The first one's also say what was seen. */
  Partitions<List<Packet>> packets(Engine engine, int partitions) {
    // This stays until the run ends: a lost executor's cascades are read again through it.
    Shared<Task> task = engine.share(new Task(columns, times, missing, partitions));
    Partitions<List<Packet>> own =
        events.shuffle(partitions, (index, part) -> task.get().events(part));
    return inputs == null
        ? own
        : own.zip(
            inputs.<Packet>shuffle(partitions, (index, part) -> task.get().inputs(part)),
            (one, other) -> Stream.concat(one.stream(), other.stream()).toList());
  }

  private record Task(List<Column> columns, TimeColumn times, Missing missing, int partitions)
      implements Serializable {
    Map<Integer, Packet> events(Part part) throws IOException {
      List<Entries> entries = Stream.generate(Entries::new).limit(partitions).toList();
      Gaps gaps = new Gaps(columns.size());
      Names nodes = new Names();
      double[] present = new double[columns.size()];
      boolean numbers = false;
      boolean dates = false;
      try (Rows rows = part.open()) {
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
                .get(partitionOf(rows.text(0), partitions))
                .add(
                    (columns.size() > 3 ? rows.text(3) : "") + SEPARATOR + rows.text(0),
                    rows.text(1),
                    time.value());
          }
        }
      }
      return addressed(entries, new EventsSeen(List.copyOf(nodes.list()), gaps, numbers, dates));
    }

    Map<Integer, Packet> inputs(Part part) throws IOException {
      List<Entries> entries = Stream.generate(Entries::new).limit(partitions).toList();
      try (Rows rows = part.open()) {
        while (rows.next()) {
          if (rows.text(0).isEmpty() || rows.text(1).isEmpty() || Double.isNaN(rows.numbers()[0])) {
            throw new Refusal(
                rows.where()
                    + ": an exogenous row needs a cascade, a node and a value. Fill it in, or"
                    + " remove the row to make its value 0.");
          }
          entries
              .get(partitionOf(rows.text(0), partitions))
              .add(rows.text(0), rows.text(1), rows.numbers()[0]);
        }
      }
      return addressed(entries, null);
    }

    private Map<Integer, Packet> addressed(List<Entries> entries, @Nullable EventsSeen seen) {
      return IntStream.range(0, partitions)
          .boxed()
          .collect(
              Collectors.toMap(
                  k -> k, k -> new Packet(entries.get(k), seen == null, k == 0 ? seen : null)));
    }
  }

  static int partitionOf(String cascade, int partitions) {
    // Consecutive identifiers have consecutive hashes, which the multiplier scatters.
    return (int) (((cascade.hashCode() * 0x9E3779B97F4A7C15L) >>> 33) % partitions);
  }

  private static Partitions<Part> inputs(Context context, TableName name) throws IOException {
    SourceTable table = context.sources().table(name);
    Projection columns =
        new Projection(
            List.of(table.requireRole(2, "for the input", "value")),
            List.of(
                table.requireRole(0, "for what spread", "cascade"),
                table.requireRole(1, "for whose input it is", "node")));
    return parts(context, table, columns);
  }
}
