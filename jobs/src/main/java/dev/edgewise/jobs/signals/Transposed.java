package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.DateSurvey;
import dev.edgewise.jobs.source.Dates;
import dev.edgewise.jobs.source.Duplicates;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.panels.Cut;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns a table that does not have a row per sample into one that has, by a shuffle. The driver
 * sees only the names.
 *
 * @param nodes in the order in which they first come
 */
public record Transposed(
    Engine engine,
    Signals read,
    List<String> nodes,
    List<String> samples,
    boolean listed,
    Duplicates duplicates) {
  /** Values of some samples. With no indices, they are whole columns of consecutive nodes. */
  private record Packet(int[] samples, int[] nodes, double[] values) implements Serializable {}

  /**
   * Reads the names of a table with a row per node. Its projection has the samples' columns, and
   * the name as a text.
   */
  public static Transposed ofNodes(
      Engine engine,
      SourceTable table,
      Scan scan,
      Projection projection,
      Duplicates duplicates,
      Journal journal) {
    List<List<String>> parts =
        scan.open(engine, new Projection(List.of(), projection.texts()))
            .map(
                (index, part) -> {
                  List<String> names = new ArrayList<>();
                  try (Rows rows = part.open()) {
                    while (rows.next()) {
                      names.add(rows.text(0));
                    }
                  }
                  return names;
                })
            .collect("reading names");
    List<String> nodes =
        parts.stream().flatMap(List::stream).filter(name -> !name.isEmpty()).toList();
    Set<String> seen = new HashSet<>();
    List<String> repeated = nodes.stream().filter(name -> !seen.add(name)).distinct().toList();
    if (!repeated.isEmpty() && duplicates != Duplicates.ERROR) {
      journal.notice(
          "repeated names are merged by --duplicates "
              + Words.of(duplicates)
              + ": "
              + Words.names(repeated)
              + ".");
    } else if (!repeated.isEmpty()) {
      throw new Refusal(
          table.name()
              + " has more than one row named "
              + Words.names(repeated)
              + ". Under --layout nodes the first column must give each node a name of its own."
              + Duplicates.REMEDY);
    }
    return new Transposed(
        engine,
        Signals.of(engine, scan, projection),
        repeated.isEmpty() ? nodes : nodes.stream().distinct().toList(),
        projection.numbers().stream().map(Column::name).toList(),
        false,
        duplicates);
  }

  /**
   * Reads the names of a table with a row per value. Its projection has the value, and the node and
   * the sample as texts. Samples that are all numbers or all dates are sorted.
   */
  public static Transposed ofValues(
      Signals read, Reading reading, Duplicates duplicates, Journal journal) {
    List<List<String>> names =
        read.parts()
            .map(
                (index, part) -> {
                  List<Names> found = List.of(new Names(), new Names());
                  try (Rows rows = part.open()) {
                    while (rows.next()) {
                      if (isNamed(rows, 2)) {
                        found.get(0).numberOf(rows.text(0));
                        found.get(1).numberOf(rows.text(1));
                      }
                    }
                  }
                  return found.stream().map(own -> List.copyOf(own.list())).toList();
                })
            .reduce(
                "reading names",
                (one, other) ->
                    IntStream.range(0, 2)
                        .mapToObj(
                            k ->
                                Stream.concat(one.get(k).stream(), other.get(k).stream())
                                    .distinct()
                                    .toList())
                        .toList(),
                1 << 24);
    DateSurvey survey = DateSurvey.of(names.get(1), reading.dateOrder());
    List<Dates> readings = survey.candidates();
    boolean times = readings.get(0).areTimes(names.get(1));
    if (times && readings.size() > 1) {
      journal.warn(
          "the samples keep the order in which they first come, since " + survey.doubt("'sample'"));
    }
    return new Transposed(
        read.engine(),
        read,
        names.get(0),
        times && readings.size() == 1 ? readings.get(0).sorted(names.get(1)) : names.get(1),
        true,
        duplicates);
  }

  /** The signals of some rising nodes, in at most so many parts. An absent value is missing. */
  public Signals signals(int[] kept, int mostParts) {
    Cut cut = new Cut(samples.size(), 1, Math.min(mostParts, samples.size()));
    Shared<Places> places =
        engine.share(new Places(Names.of(nodes), Names.of(listed ? samples : List.of()), cut));
    Shared<List<String>> sampleNames = engine.share(samples);
    Shared<int[]> wanted = engine.share(kept);
    boolean perValue = listed;
    Duplicates rule = duplicates;
    Partitions<List<Packet>> received =
        read.parts()
            .shuffle(
                cut.panels(),
                (index, part) -> perValue ? values(part, places.get()) : rows(part, places.get()));
    return new Signals(
        engine,
        Arrays.stream(kept)
            .mapToObj(node -> Column.scalar(nodes.get(node), Column.Kind.NUMBER))
            .toList(),
        received.<Part>map(
            (index, packets) ->
                () -> {
                  List<String> own =
                      sampleNames.get().subList(cut.first(index), cut.first(index + 1));
                  return new HeldRows(
                      assemble(packets, own, places.get().nodes(), wanted.get(), rule), own);
                }));
  }

  private record Places(Names nodes, Names samples, Cut cut) implements Serializable {}

  /**
   * Whether a row has its names. One that has no value either is skipped, and any other refused.
   */
  private static boolean isNamed(Rows rows, int names) throws IOException {
    boolean named = !rows.text(0).isEmpty() && !rows.text(names - 1).isEmpty();
    if (!named && !Signals.isBlank(rows.numbers())) {
      throw new Refusal(
          rows.where()
              + ": the row has values but no "
              + (rows.text(0).isEmpty() ? "node" : "sample")
              + " name. Fill it in, or remove the row.");
    }
    return named;
  }

  private static Map<Integer, Packet> rows(Part part, Places places) throws IOException {
    IntStream.Builder nodes = IntStream.builder();
    List<double[]> values = new ArrayList<>();
    try (Rows rows = part.open()) {
      while (rows.next()) {
        if (isNamed(rows, 1)) {
          nodes.add(places.nodes.find(rows.text(0)));
          values.add(rows.numbers().clone());
        }
      }
    }
    int[] own = nodes.build().toArray();
    Map<Integer, Packet> packets = new HashMap<>();
    for (int receiver = 0; receiver < places.cut.panels(); receiver++) {
      int first = places.cut.first(receiver);
      int count = places.cut.first(receiver + 1) - first;
      double[] flat = new double[Math.multiplyExact(count, own.length)];
      IntStream.range(0, own.length)
          .forEach(k -> System.arraycopy(values.get(k), first, flat, k * count, count));
      packets.put(receiver, new Packet(new int[0], own, flat));
    }
    return packets;
  }

  private static Map<Integer, Packet> values(Part part, Places places) throws IOException {
    Cut cut = places.cut;
    List<IntStream.Builder> samples =
        Stream.generate(IntStream::builder).limit(cut.panels()).toList();
    List<IntStream.Builder> nodes =
        Stream.generate(IntStream::builder).limit(cut.panels()).toList();
    List<DoubleStream.Builder> values =
        Stream.generate(DoubleStream::builder).limit(cut.panels()).toList();
    try (Rows rows = part.open()) {
      while (rows.next()) {
        if (isNamed(rows, 2) && !Double.isNaN(rows.numbers()[0])) {
          int sample = places.samples.find(rows.text(1));
          int receiver = cut.panelOf(sample);
          samples.get(receiver).add(sample - cut.first(receiver));
          nodes.get(receiver).add(places.nodes.find(rows.text(0)));
          values.get(receiver).add(rows.numbers()[0]);
        }
      }
    }
    return IntStream.range(0, cut.panels())
        .boxed()
        .collect(
            Collectors.toMap(
                k -> k,
                k ->
                    new Packet(
                        samples.get(k).build().toArray(),
                        nodes.get(k).build().toArray(),
                        values.get(k).build().toArray())));
  }

  private static double[][] assemble(
      List<Packet> packets, List<String> samples, Names nodes, int[] kept, Duplicates rule) {
    int[] columns = new int[nodes.list().size()];
    Arrays.fill(columns, -1);
    IntStream.range(0, kept.length).forEach(k -> columns[kept[k]] = k);
    double[][] rows = new double[samples.size()][kept.length];
    Arrays.stream(rows).forEach(row -> Arrays.fill(row, Double.NaN));
    int[][] counts = new int[rows.length][rule == Duplicates.ERROR ? 0 : kept.length];
    for (Packet packet : packets) {
      int each = packet.samples.length > 0 ? 1 : rows.length;
      for (int k = 0; k < packet.nodes.length; k++) {
        int column = columns[packet.nodes[k]];
        for (int at = 0; at < each && column >= 0; at++) {
          int sample = packet.samples.length > 0 ? packet.samples[k] : at;
          double value = packet.values[k * each + at];
          if (rule != Duplicates.ERROR) {
            value =
                Double.isNaN(value)
                    ? rows[sample][column]
                    : rule.merge(rows[sample][column], counts[sample][column]++, value);
          } else if (!Double.isNaN(rows[sample][column])) {
            throw new Refusal(
                "the node "
                    + Words.quote(nodes.list().get(packet.nodes[k]))
                    + " has two values in the sample "
                    + Words.quote(samples.get(sample))
                    + ". Keep one."
                    + Duplicates.REMEDY);
          }
          rows[sample][column] = value;
        }
      }
    }
    return rows;
  }
}
