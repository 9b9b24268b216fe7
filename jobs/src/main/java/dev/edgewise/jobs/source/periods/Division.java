package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TableView;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.TimeColumn;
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
import java.util.stream.IntStream;

/**
 * A table's rows by period. It knows how many rows each of many small parts has of each period,
 * from which a task knows any row's place in its period.
 */
public final class Division {
  /** In place of a third, all of a period. */
  public static final int WHOLE = -1;

  public static final int THIRDS = 3;

  /** More keys than this in one part are not periods. */
  private static final int MOST_KEYS = 10_001;

  private static final long LEAST_PART_BYTES = 1 << 16;
  private static final int MOST_PARTS = 256;

  private final SourceTable whole;
  private final Scan scan;
  private final PeriodRule rule;
  private final List<Period> periods;

  /** By part, the rows of each period's key. */
  private final List<Map<String, Long>> counts;

  /** The position of each part's first row among the counted rows, and then their number. */
  private final long[] starts;

  /** The rows of one part by key, and whether its times are dates, numbers or both. */
  private record Count(Map<String, Long> rows, Set<Boolean> dates) implements Serializable {
    /** Windows of rows are counted as one. */
    static List<Count> ofEach(List<Part> parts, PeriodRule rule) throws IOException {
      List<Count> counts = new ArrayList<>();
      TimeColumn time = rule.time();
      for (Part part : parts) {
        Count count = new Count(new HashMap<>(), new HashSet<>());
        try (Rows rows = part.open()) {
          while (count.rows.size() <= MOST_KEYS && rows.next()) {
            String key = rule.key(rows, 0, 0);
            if (!key.isEmpty() && count.rows.merge(key, 1L, Long::sum) == 1 && time != null) {
              count.dates.add(time.read(rows, 0).isDate());
            }
          }
        }
        counts.add(count);
      }
      return counts;
    }
  }

  private Division(
      SourceTable whole,
      Scan scan,
      PeriodRule rule,
      List<Period> periods,
      List<Map<String, Long>> counts) {
    this.whole = whole;
    this.scan = scan;
    this.rule = rule;
    this.periods = periods;
    this.counts = counts;
    starts = new long[counts.size() + 1];
    for (int part = 0; part < counts.size(); part++) {
      starts[part + 1] =
          starts[part] + counts.get(part).values().stream().mapToLong(Long::longValue).sum();
    }
  }

  /** Finds the periods from their column alone, which about so many tasks read. */
  public static Division of(
      Engine engine, SourceTable whole, PeriodRule rule, int readers, Journal journal)
      throws IOException {
    SourceTable table = whole.byPosition();
    if (rule.column() == null) {
      table.checkOrder(journal);
    }
    // Small parts let a period whose rows lie together be read alone.
    Scan scan =
        table.scanByFile((int) Math.max(1, Math.min(MOST_PARTS, table.bytes() / LEAST_PART_BYTES)));
    Partitions<List<Count>> counting =
        scan.open(engine, rule.extend(new Projection(List.of(), List.of())))
            .grouped(groups(IntStream.range(0, scan.parts()).toArray(), readers))
            .map((index, parts) -> Count.ofEach(parts, rule));
    List<Count> counted =
        journal.stage("periods", () -> counting.collect("finding the periods")).stream()
            .flatMap(List::stream)
            .toList();
    List<Map<String, Long>> byPart =
        rule.column() == null
            ? byPosition(counted, (long) rule.length())
            : counted.stream().map(Count::rows).toList();
    Map<String, Long> all = new HashMap<>();
    byPart.forEach(rows -> rows.forEach((key, count) -> all.merge(key, count, Long::sum)));
    if (all.isEmpty()) {
      throw new Refusal(table.name() + " has no row with a period. Fill in its column.");
    }
    Set<Boolean> dates =
        counted.stream().flatMap(count -> count.dates.stream()).collect(Collectors.toSet());
    if (dates.size() > 1) {
      throw Time.mixed();
    }
    return new Division(
        table,
        scan,
        rule,
        rule.periods(all, dates.contains(true), table.reading(), journal),
        byPart);
  }

  public List<Period> periods() {
    return periods;
  }

  public PeriodRule rule() {
    return rule;
  }

  /**
   * The rows of a period, or of a third of it in the table's order, without the column that names
   * the periods. Only the parts that have any of the period are read.
   */
  public SourceTable table(int period, int third) {
    return table(List.of(periods.get(period)), third);
  }

  /** The rows of the last two periods as one table. */
  public SourceTable lastTwo() {
    return table(List.copyOf(periods.subList(periods.size() - 2, periods.size())), WHOLE);
  }

  private SourceTable table(List<Period> wanted, int third) {
    long samples = wanted.stream().mapToLong(Period::samples).sum();
    int[] parts =
        IntStream.range(0, scan.parts())
            .filter(
                part -> wanted.stream().map(Period::key).anyMatch(counts.get(part)::containsKey))
            .toArray();
    double rows =
        (double) Arrays.stream(parts).mapToLong(part -> starts[part + 1] - starts[part]).sum();
    return new TableView(
        whole, whole.columns().stream().filter(column -> !rule.hides(column)).toList()) {
      @Override
      public double estimatedRows() {
        return (double) Math.max(1, samples / (third == WHOLE ? 1 : THIRDS));
      }

      @Override
      public long bytes() {
        return Math.round(rows / (double) starts[scan.parts()] * (double) whole.bytes());
      }

      @Override
      public Scan scan(int mostParts) {
        return select(wanted, third, groups(parts, mostParts));
      }
    };
  }

  /** The rows of all periods, for one pass by at most so many tasks. Blank rows are skipped. */
  public Partitions<PeriodPart> open(Engine engine, List<Column> numbers, int tasks) {
    return select(periods, WHOLE, groups(IntStream.range(0, scan.parts()).toArray(), tasks))
        .openPeriods(engine, new Projection(numbers, List.of()));
  }

  private PeriodScan select(List<Period> wanted, int third, List<int[]> groups) {
    List<PeriodFilter> filters = new ArrayList<>();
    long[] before = new long[wanted.size()];
    int part = 0;
    for (int[] group : groups) {
      for (; part < group[0]; part++) {
        for (int period = 0; period < before.length; period++) {
          before[period] += counts.get(part).getOrDefault(wanted.get(period).key(), 0L);
        }
      }
      filters.add(new PeriodFilter(rule, wanted, third, starts[part], before.clone()));
    }
    return new PeriodScan(scan, rule, groups, filters);
  }

  /** Some parts in at most so many runs of about equal length. */
  private static List<int[]> groups(int[] parts, int most) {
    long length = parts.length;
    int count = Math.min(most, parts.length);
    return IntStream.range(0, count)
        .mapToObj(
            k ->
                Arrays.copyOfRange(
                    parts, (int) (k * length / count), (int) ((k + 1) * length / count)))
        .toList();
  }

  private static List<Map<String, Long>> byPosition(List<Count> counted, long length) {
    List<Map<String, Long>> byPart = new ArrayList<>();
    long position = 0;
    for (Count count : counted) {
      Map<String, Long> rows = new HashMap<>();
      long end = position + count.rows.getOrDefault("0", 0L);
      while (position < end && rows.size() <= MOST_KEYS) {
        long next = Math.min(end, (position / length + 1) * length);
        rows.put(Long.toString(position / length), next - position);
        position = next;
      }
      byPart.add(rows);
    }
    return byPart;
  }
}
