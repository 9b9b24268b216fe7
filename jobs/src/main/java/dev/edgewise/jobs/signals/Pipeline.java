package dev.edgewise.jobs.signals;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The way from the rows as they are read to those that a method sees: order, transforms, lags,
 * copies and covariates.
 *
 * <p>On that way a row is only numbers: its nodes, its covariates with a hash for each category,
 * its weight, and the hash of its segment.
 *
 * @param ordered whether anything depends on the order of the rows
 */
public record Pipeline(
    RowOptions options,
    Missing missing,
    RowKeys keys,
    boolean ordered,
    Covariates covariates,
    @Nullable Column weight) {

  /** Signals, and how they came about. */
  public record Outcome(Signals signals, Prepared how) {}

  /** Finds the columns that have a role. */
  public static Pipeline of(
      RowOptions options, Missing missing, SourceTable table, boolean lagged, Journal journal)
      throws IOException {
    boolean ordered = lagged || options.transforms().needsOrder();
    String weight = options.weightColumn();
    if (!options.covariates().isEmpty()
        || options.transforms().has(Transform.DETREND)
        || options.transforms().has(Transform.DESEASON)
        || options.transforms().has(Transform.PREWHITEN)
        || options.transforms().has(Transform.CLR)) {
      missing.checkAmong(
          "--covariates, or to the transforms clr, detrend, deseason and prewhiten", Missing.MEAN);
    }
    return new Pipeline(
        options,
        missing,
        options.keys(table, ordered, journal),
        ordered,
        Covariates.of(options, table, journal),
        weight == null ? null : table.require(weight, "for --weight-column"));
  }

  /**
   * Where order does not matter, the segments serve only the diagnosis, and a likely column will
   * do.
   */
  public Pipeline guessingGroups(SourceTable table) throws IOException {
    return ordered || keys.segment() != null
        ? this
        : new Pipeline(
            options,
            missing,
            new RowKeys(GroupGuess.among(table, roles()), keys.time()),
            false,
            covariates,
            weight);
  }

  /** The columns that are no nodes. */
  public List<Column> roles() {
    return Stream.of(keys.columns(), numbers(), covariates.categories())
        .flatMap(List::stream)
        .toList();
  }

  /** What must be read as numbers, after the nodes. */
  public List<Column> numbers() {
    return Stream.concat(covariates.numbers().stream(), Stream.ofNullable(weight)).toList();
  }

  /** What must be read as the first texts. */
  public List<Column> texts() {
    return Stream.concat(
            (ordered ? keys : new RowKeys(keys.segment(), null)).columns().stream(),
            covariates.categories().stream())
        .toList();
  }

  /**
   * Prepares rows that have the {@link #numbers} at a position among their nodes.
   *
   * @param lags how many earlier rows follow each
   * @param weighs whether the caller can weigh rows itself
   */
  public Outcome run(
      Signals read, int position, @Nullable Scan scan, int lags, boolean weighs, Journal journal) {
    if (options.isPlain()) {
      return plain(read, scan, lags, journal);
    }
    int extra = numbers().size();
    List<Column> nodes =
        IntStream.range(0, read.columns().size())
            .filter(k -> k < position || k >= position + extra)
            .mapToObj(read.columns()::get)
            .toList();
    int n = nodes.size();
    int width = n + covariates.size() + 2;
    Weights weights =
        weight == null
            ? new Weights(1, 1, true)
            : Weights.of(read.engine(), Objects.requireNonNull(scan), weight);
    boolean copies =
        weight != null
            && !(weighs
                && covariates.size() == 0
                && !missing.keepsRows()
                && options.transforms().steps().stream().allMatch(Transform.LOG::equals));
    Signals rows = new Signals(read.engine(), nodes, numbered(read, position, width).parts());
    rows = ordered && !keys.columns().isEmpty() ? sorted(rows, Objects.requireNonNull(scan)) : rows;
    rows = copies && !ordered ? weights.copies(rows, width - 2) : rows;
    rows = missing == Missing.MEAN ? filled(rows, journal) : rows;
    Covariates.Removed changed = new Steps(n, width, missing).apply(options.transforms(), rows);
    int variables = n * (lags + 1);
    int wide = variables + width - n;
    rows = lags > 0 ? windows(changed.signals(), lags, width) : changed.signals();
    rows = copies && ordered ? weights.copies(rows, wide - 2) : rows;
    Covariates.Removed left =
        covariates.size() == 0
            ? new Covariates.Removed(rows, 0)
            : covariates.remove(rows, variables, wide);
    return new Outcome(
        finished(left.signals(), weights.scale()),
        new Prepared(options, groups(), n, changed.lost() + left.lost(), lags > 0, null));
  }

  /** Transforms rows that have no roles, in the order in which they come. Each keeps its texts. */
  public static Signals transformed(Signals read, TransformOptions transforms, Missing missing) {
    int n = read.columns().size();
    Signals rows =
        read.with(
            read.parts()
                .map((index, part) -> part.map(own -> Arrays.copyOf(own.numbers(), n + 1))));
    return transforms.steps().isEmpty()
        ? read
        : new Steps(n, n + 1, missing)
            .apply(transforms, rows)
            .signals()
            .rewrite(n, (row, target) -> System.arraycopy(row, 0, target, 0, n));
  }

  /** Without the detour through numbers. */
  private Outcome plain(Signals read, @Nullable Scan scan, int lags, Journal journal) {
    Transform transform = options.transforms().first();
    int n = read.columns().size();
    Signals values = transform.ofValues(keys.segment() == null ? read : read.segmented(), missing);
    if (!ordered) {
      return new Outcome(values, new Prepared(options, groups(), n, 0, false, null));
    }
    values = lags > 0 && missing == Missing.MEAN ? filled(values, journal) : values;
    Partitions<RowKeys.Cursor> levels = keys.ordered(values, scan);
    return new Outcome(
        Lagged.of(values, levels, lags, transform.reach() > 0),
        new Prepared(options, groups(), n, 0, lags > 0, lags > 0 ? null : levels));
  }

  private String groups() {
    return keys.segment() == null ? "" : keys.segment().name();
  }

  private static Signals filled(Signals rows, Journal journal) {
    return Profile.of(rows, Missing.MEAN).fill(rows, journal);
  }

  /** A row without a covariate is refused, unless it has no values either. */
  private Signals numbered(Signals read, int position, int width) {
    int extra = numbers().size();
    int n = read.columns().size() - extra;
    int numeric = covariates.numbers().size();
    int firstText = texts().size() - covariates.categories().size();
    boolean segments = keys.segment() != null;
    List<String> names =
        Stream.concat(covariates.numbers().stream(), covariates.categories().stream())
            .map(Column::name)
            .toList();
    return read.with(
        read.parts()
            .map(
                (index, part) -> {
                  double[] row = new double[width];
                  return part.map(
                      rows -> {
                        double[] given = rows.numbers();
                        System.arraycopy(given, 0, row, 0, position);
                        System.arraycopy(given, position + extra, row, position, n - position);
                        boolean usable = Arrays.stream(row, 0, n).anyMatch(Double::isFinite);
                        for (int k = 0; k < names.size(); k++) {
                          int text = firstText + k - numeric;
                          if (usable
                              && (k < numeric
                                  ? Double.isNaN(given[position + k])
                                  : rows.text(text).isBlank())) {
                            throw new Refusal(
                                rows.where()
                                    + ": the covariate "
                                    + Words.quote(names.get(k))
                                    + " is missing. Fill it in, or remove the row.");
                          }
                          row[n + k] =
                              k < numeric
                                  ? given[position + k]
                                  : (double) Symptoms.hash(rows.text(text).strip());
                        }
                        row[width - 2] = extra > numeric ? given[position + numeric] : 1;
                        row[width - 1] = segments ? (double) Symptoms.hash(rows.text(0)) : 0;
                        return row;
                      });
                }));
  }

  private Signals sorted(Signals rows, Scan scan) {
    return rows.with(Lagged.inOrder(keys.ordered(rows, scan)));
  }

  private static Signals windows(Signals rows, int lags, int width) {
    int n = rows.columns().size();
    Signals windows =
        History.Linked.of(rows, width - 1, lags)
            .map(
                n * lags + width,
                (recent, depth, target) -> {
                  for (int lag = 0; lag <= depth; lag++) {
                    System.arraycopy(recent[lag], 0, target, lag * n, n);
                  }
                  System.arraycopy(recent[0], n, target, n * (lags + 1), width - n);
                  return depth == lags;
                });
    return new Signals(rows.engine(), Lagged.columns(rows.columns(), lags), windows.parts());
  }

  /** Only the variables stay among the numbers, and a row that weighs nothing goes. */
  private static Signals finished(Signals signals, double scale) {
    int variables = signals.columns().size();
    return signals.with(
        signals
            .parts()
            .<Part>map(
                (index, part) ->
                    () ->
                        new ForwardingRows(part.open()) {
                          private final double[] numbers = new double[variables];

                          @Override
                          public boolean next() throws IOException {
                            while (rows.next()) {
                              if (weight() != 0) {
                                System.arraycopy(rows.numbers(), 0, numbers, 0, variables);
                                return true;
                              }
                            }
                            return false;
                          }

                          @Override
                          public double[] numbers() {
                            return numbers;
                          }

                          @Override
                          public double weight() {
                            return scale * rows.numbers()[rows.numbers().length - 2];
                          }

                          @Override
                          public long segment() {
                            return (long) rows.numbers()[rows.numbers().length - 1];
                          }
                        }));
  }
}
