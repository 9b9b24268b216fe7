package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.MomentsAccumulator;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Columns whose effect is removed from the nodes by least squares. The category with the most
 * levels is absorbed by centring each level, which is exact (Frisch and Waugh 1933), and the others
 * get indicators.
 */
public record Covariates(List<Column> numbers, List<Column> categories) {
  private static final String AS_CATEGORY = ":category";

  /** A category with more levels can only be the absorbed one. */
  private static final int MOST_INDICATORS = 1000;

  /** A share of a sum of squares that is rounding. */
  private static final double NEGLIGIBLE = 1e-11;

  /** The residuals, and how many degrees of freedom they have lost beyond the mean. */
  record Removed(Signals signals, long lost) {}

  /** Finds the columns, and says what each is taken for. */
  static Covariates of(RowOptions options, SourceTable table, Journal journal) {
    Map<Column, Boolean> isCategory = new LinkedHashMap<>();
    for (String name : options.covariates()) {
      Column column = table.require(column(name), "for --covariates");
      isCategory.put(
          column,
          !column.isNumeric()
              || name.endsWith(AS_CATEGORY)
              || Column.key(name)
                  .equals(Column.key(Objects.requireNonNullElse(options.segmentColumn(), ""))));
    }
    if (!isCategory.isEmpty()) {
      journal.notice(
          "removed from every node: "
              + Words.list(
                  isCategory.entrySet().stream()
                      .map(
                          entry ->
                              Words.quote(entry.getKey().name())
                                  + (entry.getValue() ? " as a category" : " as a number"))
                      .toList())
              + ".");
    }
    Map<Boolean, List<Column>> kinds =
        isCategory.keySet().stream().collect(Collectors.partitioningBy(isCategory::get));
    return new Covariates(
        kinds.getOrDefault(false, List.of()), kinds.getOrDefault(true, List.of()));
  }

  /** The column that an item of the option names. */
  public static String column(String item) {
    return item.endsWith(AS_CATEGORY)
        ? item.substring(0, item.length() - AS_CATEGORY.length())
        : item;
  }

  int size() {
    return numbers.size() + categories.size();
  }

  /**
   * For rows of so many numbers: the variables, these numbers, these categories' hashes, and any
   * others.
   */
  Removed remove(Signals signals, int variables, int width) {
    int first = variables + numbers.size();
    List<double[]> levels =
        categories.size() < 2 ? List.of() : levels(signals, first, categories.size());
    int absorbed =
        IntStream.range(0, levels.size())
            .boxed()
            .max(Comparator.comparingInt(k -> levels.get(k).length))
            .orElse(0);
    IntStream.Builder columns = IntStream.builder();
    DoubleStream.Builder marks = DoubleStream.builder();
    for (int k = 0; k < levels.size(); k++) {
      if (k != absorbed && levels.get(k).length > MOST_INDICATORS) {
        throw new Refusal(
            "--covariates takes only one category with over "
                + MOST_INDICATORS
                + " levels, and "
                + Words.quote(categories.get(absorbed).name())
                + " and "
                + Words.quote(categories.get(k).name())
                + " both have more. Leave one out, or join them in one column.");
      }
      for (int level = 1; k != absorbed && level < levels.get(k).length; level++) {
        columns.add(first + k);
        marks.add(levels.get(k)[level]);
      }
    }
    int[] of = columns.build().toArray();
    double[] when = marks.build().toArray();
    int regressors = numbers.size() + of.length;
    Signals designed =
        signals.rewrite(
            width + of.length,
            (row, target) -> {
              System.arraycopy(row, 0, target, 0, first);
              IntStream.range(0, of.length)
                  .forEach(k -> target[first + k] = row[of[k]] == when[k] ? 1 : 0);
              System.arraycopy(row, first, target, first + of.length, width - first);
            });
    Levels.Joined centred =
        Levels.centred(
            designed,
            categories.isEmpty() ? -1 : first + of.length + absorbed,
            variables + regressors);
    Fit fit =
        regressors == 0
            ? new Fit(new double[0][], new double[variables], 0)
            : Fit.of(products(centred.signals(), variables, regressors), centred.rows());
    long lost = centred.levels() - 1 + fit.rank;
    if (centred.rows() > 0 && centred.rows() - lost < 4) {
      throw new Refusal(
          "--covariates uses up "
              + lost
              + " of the "
              + Words.count(centred.rows(), "usable row")
              + ", which leaves nothing to learn from. Leave out any that has a level for nearly"
              + " every row.");
    }
    return new Removed(
        centred
            .signals()
            .rewrite(
                width,
                (row, target) -> {
                  fit.residuals(row, target);
                  System.arraycopy(row, first + of.length, target, first, width - first);
                }),
        lost);
  }

  /**
   * A regression of the variables on the regressors after them.
   *
   * @param coefficients a row for each regressor
   * @param rounding for each variable, the size of a residual that is only rounding
   */
  private record Fit(double[][] coefficients, double[] rounding, int rank) implements Serializable {
    /** Regressors that depend on others share their coefficients, by a pseudo-inverse. */
    static Fit of(double[][] products, long rows) {
      int count = products.length;
      int variables = products[0].length - count;
      double[] scales =
          IntStream.range(0, count)
              .mapToDouble(k -> products[k][variables + k])
              .map(squares -> squares > 0 ? 1 / Math.sqrt(squares) : 0)
              .toArray();
      double[][] scaled =
          IntStream.range(0, count)
              .mapToObj(k -> Vectors.scaled(products[k], scales[k]))
              .toArray(double[][]::new);
      Eigen eigen =
          Eigen.of(
              Arrays.stream(Matrices.columns(scaled, variables, count))
                  .map(row -> Vectors.times(row, scales))
                  .toArray(double[][]::new));
      double[][] solved =
          Matrices.product(
              eigen.map(value -> value > NEGLIGIBLE ? 1 / value : 0),
              Matrices.columns(scaled, 0, variables));
      double[] rounding =
          Arrays.stream(Matrices.transposed(solved))
              .mapToDouble(own -> NEGLIGIBLE * Math.sqrt(Vectors.dot(own, own) / (double) rows))
              .toArray();
      Arrays.setAll(solved, k -> Vectors.scaled(solved[k], scales[k]));
      return new Fit(
          solved,
          rounding,
          (int) Arrays.stream(eigen.values()).filter(value -> value > NEGLIGIBLE).count());
    }

    /**
     * A node that the covariates explain becomes exactly constant, since its rounding would pass
     * for a signal.
     */
    void residuals(double[] row, double[] target) {
      int variables = rounding.length;
      System.arraycopy(row, 0, target, 0, variables);
      for (int k = 0; k < coefficients.length; k++) {
        Vectors.addScaled(-row[variables + k], coefficients[k], target, 0, variables);
      }
      for (int i = 0; i < variables; i++) {
        target[i] = Math.abs(target[i]) < rounding[i] ? 0 : target[i];
      }
    }
  }

  /** For each regressor, the sums of its products with the variables and the regressors. */
  private static double[][] products(Signals signals, int variables, int regressors) {
    return signals
        .parts()
        .map(
            (index, part) -> {
              double[][] sums = new double[regressors][variables + regressors];
              List<double[]> block = new ArrayList<>();
              try (Rows rows = part.open()) {
                for (boolean more = true; more; ) {
                  more = rows.next();
                  if (more && Vectors.isFinite(rows.numbers(), variables)) {
                    block.add(Arrays.copyOf(rows.numbers(), variables + regressors));
                  }
                  if (block.size() == MomentsAccumulator.BLOCK_ROWS
                      || (!more && !block.isEmpty())) {
                    double[][] columns = Matrices.transposed(block.toArray(double[][]::new));
                    Matrices.addScaled(
                        1,
                        Matrices.innerProducts(
                            Arrays.copyOfRange(columns, variables, columns.length), columns),
                        sums);
                    block.clear();
                  }
                }
              }
              return sums;
            })
        .reduce(
            "regressing on covariates",
            (one, other) ->
                IntStream.range(0, regressors)
                    .mapToObj(k -> Vectors.sum(one[k], 1, other[k]))
                    .toArray(double[][]::new),
            8L * regressors * (variables + regressors));
  }

  /**
   * The distinct values of so many columns, rising. Past the most that may get indicators, only one
   * more is listed.
   */
  private static List<double[]> levels(Signals signals, int first, int count) {
    return signals
        .parts()
        .map(
            (index, part) -> {
              List<Set<Double>> found =
                  Stream.<Set<Double>>generate(HashSet::new).limit(count).toList();
              try (Rows rows = part.open()) {
                while (rows.next()) {
                  for (int k = 0; k < count; k++) {
                    if (found.get(k).size() <= MOST_INDICATORS) {
                      found.get(k).add(rows.numbers()[first + k]);
                    }
                  }
                }
              }
              return found.stream()
                  .map(values -> values.stream().mapToDouble(value -> value).sorted().toArray())
                  .toList();
            })
        .reduce(
            "listing levels",
            (one, other) ->
                IntStream.range(0, count)
                    .mapToObj(
                        k ->
                            DoubleStream.concat(
                                    Arrays.stream(one.get(k)), Arrays.stream(other.get(k)))
                                .distinct()
                                .sorted()
                                .limit(MOST_INDICATORS + 1)
                                .toArray())
                    .toList(),
            8L * count * MOST_INDICATORS);
  }
}
