package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One partition's cascades at an update: those of the new events, and those that earlier runs left.
 *
 * @param events by cascade, of all that were not closed before
 * @param inputs the exogenous values of those
 * @param weights for each key of the events, the weight of its cascade
 * @param closed the first time of each cascade that was closed before
 * @param late how many new events fall within the horizon of such a cascade
 */
record OpenCascades(
    Entries events,
    Entries inputs,
    double[] weights,
    Entries closed,
    long late,
    @Nullable EventsSeen tally)
    implements Serializable {
  /** The columns of the table that one run leaves to the next. */
  static final List<Field> FIELDS =
      List.of(
          new Field("role", Field.Type.TEXT),
          new Field("cascade", Field.Type.TEXT),
          new Field("node", Field.Type.TEXT),
          new Field("value", Field.Type.NUMBER));

  /** What a row of that table is. */
  enum Role {
    EVENT,
    INPUT,
    WEIGHT,
    CLOSED
  }

  /** Reads a part of that table into the entries of each role, for each partition. */
  static Map<Integer, List<Entries>> read(Part carried, int partitions) throws IOException {
    Map<Integer, List<Entries>> packets = new HashMap<>();
    List<String> roles = Arrays.stream(Role.values()).map(Words::of).toList();
    try (Rows rows = carried.open()) {
      while (rows.next()) {
        packets
            .computeIfAbsent(
                EventReader.partitionOf(rows.text(1), partitions),
                partition -> Stream.generate(Entries::new).limit(roles.size()).toList())
            .get(roles.indexOf(rows.text(0)))
            .add(rows.text(1), rows.text(2), rows.numbers()[0]);
      }
    }
    return packets;
  }

  /**
   * A cascade keeps the weight of the run that first saw it. New exogenous values of a cascade
   * replace all its earlier ones.
   */
  static OpenCascades of(
      List<EventReader.Packet> packets,
      List<List<Entries>> carried,
      double horizon,
      double forgetting) {
    Map<Role, Entries> earlier = new EnumMap<>(Role.class);
    for (Role role : Role.values()) {
      int position = earlier.size();
      earlier.put(
          role, Entries.join(carried.stream().map(packet -> packet.get(position)).toList()));
    }
    Entries closed = Objects.requireNonNull(earlier.get(Role.CLOSED));
    Entries events = Objects.requireNonNull(earlier.get(Role.EVENT));
    Entries weighed = Objects.requireNonNull(earlier.get(Role.WEIGHT));
    Entries fresh = EventReader.Packet.join(packets, false);
    long late = 0;
    for (int k = 0; k < fresh.size; k++) {
      String cascade = fresh.key(k).substring(1);
      // These tables have one row per cascade, so its number is that of its row.
      int ended = closed.keys.find(cascade);
      if (ended < 0) {
        events.add(cascade, fresh.node(k), fresh.values[k]);
      } else if (fresh.values[k] - closed.values[ended] < horizon) {
        late++;
      }
    }
    Entries given = EventReader.Packet.join(packets, true);
    Entries inputs =
        Entries.join(
            List.of(
                given.where(cascade -> events.keys.find(cascade) >= 0),
                Objects.requireNonNull(earlier.get(Role.INPUT))
                    .where(cascade -> given.keys.find(cascade) < 0)));
    double[] weights =
        events.keys.list().stream()
            .mapToInt(weighed.keys::find)
            .mapToDouble(row -> row < 0 ? 1 : forgetting * weighed.values[row])
            .toArray();
    return new OpenCascades(
        events, inputs, weights, closed, late, EventReader.Packet.tally(packets));
  }

  double latest() {
    return Arrays.stream(events.values, 0, events.size).max().orElse(Double.NEGATIVE_INFINITY);
  }

  /** The moments of the cascades whose horizon has passed, and those of the others. */
  List<Weighted> sums(Names nodes, CascadeSums.Clock clock, boolean withInputs) {
    double[] firsts = firsts();
    double[] levels = Arrays.stream(weights).sorted().distinct().toArray();
    // A cascade's state and weight stand for its period, so that each pair is summed apart.
    Entries labelled = new Entries();
    for (int k = 0; k < events.size; k++) {
      int key = events.keyOf[k];
      int period =
          2 * Arrays.binarySearch(levels, weights[key]) + (clock.hasClosed(firsts[key]) ? 0 : 1);
      labelled.add(
          Integer.toString(period) + EventReader.SEPARATOR + events.key(k),
          events.node(k),
          events.values[k]);
    }
    Cascades cascades =
        PartitionCascades.of(
                List.of(
                    new EventReader.Packet(labelled, false, null),
                    new EventReader.Packet(inputs, true, null)),
                0)
            .renumbered(nodes, Integer::parseInt);
    int size = nodes.list().size();
    return IntStream.range(0, 2)
        .mapToObj(
            open ->
                IntStream.range(0, levels.length)
                    .mapToObj(
                        level ->
                            Weighted.of(
                                    cascades.moments(
                                        2 * level + open,
                                        key -> true,
                                        size,
                                        clock.horizon(),
                                        withInputs))
                                .discounted(levels[level]))
                    .reduce(
                        Weighted.of(Moments.empty(withInputs ? 2 * size : size)), Weighted::merge))
        .toList();
  }

  /** Writes all of each open cascade, and the name and first time of each closed one. */
  void carry(RowWriter writer, CascadeSums.Clock clock) throws IOException {
    double[] firsts = firsts();
    Entries weighed = new Entries();
    Entries ended = new Entries();
    for (int key = 0; key < firsts.length; key++) {
      boolean over = clock.hasClosed(firsts[key]);
      (over ? ended : weighed)
          .add(events.keys.list().get(key), "", over ? firsts[key] : weights[key]);
    }
    Predicate<String> open = cascade -> weighed.keys.find(cascade) >= 0;
    write(writer, Role.EVENT, events.where(open));
    write(writer, Role.INPUT, inputs.where(open));
    write(writer, Role.WEIGHT, weighed);
    write(writer, Role.CLOSED, closed);
    write(writer, Role.CLOSED, ended);
  }

  private static void write(RowWriter writer, Role role, Entries entries) throws IOException {
    String word = Words.of(role);
    Table.of("carried", entries.size)
        .text("role", k -> word)
        .text("cascade", entries::key)
        .text("node", entries::node)
        .number("value", k -> entries.values[k])
        .writeTo(writer);
  }

  private double[] firsts() {
    double[] firsts = new double[weights.length];
    Arrays.fill(firsts, Double.POSITIVE_INFINITY);
    for (int k = 0; k < events.size; k++) {
      firsts[events.keyOf[k]] = Math.min(firsts[events.keyOf[k]], events.values[k]);
    }
    return firsts;
  }
}
