package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * In a table with a row per node, finds the numeric columns that describe the nodes, such as a
 * gene's position or length, and so are no samples.
 */
final class Annotations {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)((gene|feature|transcript|tx|cds|exon|probe|peak|chrom|seq|eff|effective|mean|row|total)["
              + " ._-]?)?(start|end|stop|length|len|width|size|pos|position|tss|chr|chrom|chromosome|seqnames?|strand|gc(["
              + " ._-]?content)?|entrez.*|id|taxid|m/?z|rt|retention["
              + " ._-]?time|mass|lat|latitude|lon|long|longitude|elevation|altitude|basemean|log2?f.*|p["
              + " ._-]?(val|value|adj)|q[ ._-]?value|fdr)([ ._-]?(position|pos))?(["
              + " ._-]?\\(?[km]?bp?\\)?)?|[a-z]+[ ._-]id");

  /** A column whose typical size is so many times the samples' is none of them. */
  private static final double FAR = 100;

  /** Only so many columns at either end are suspected for their values. */
  private static final int EDGE = 8;

  private Annotations() {}

  /** Those that are named as annotations are, and those at the ends that are unlike the rest. */
  static List<Column> among(SourceTable table, List<Column> numeric) throws IOException {
    List<Column> scalars = numeric.stream().filter(column -> !column.isElement()).toList();
    if (scalars.size() < numeric.size() || !table.hasHeader()) {
      return table.hasHeader() ? scalars : List.of();
    }
    List<Column> found =
        new ArrayList<>(
            scalars.stream().filter(column -> NAME.matcher(column.name()).matches()).toList());
    List<Column> rest = scalars.stream().filter(column -> !found.contains(column)).toList();
    if (rest.size() < 2) {
      return List.of();
    }
    int size = rest.size();
    List<Column> middle = rest.subList(Math.max(0, size / 2 - 2), Math.min(size, size / 2 + 3));
    List<Column> suspects =
        IntStream.range(0, size)
            .filter(k -> k < EDGE || k >= size - EDGE)
            .mapToObj(rest::get)
            .filter(
                column ->
                    2 * middle.stream().filter(other -> stem(other).equals(stem(column))).count()
                        < middle.size())
            .toList();
    if (size > 4 && !suspects.isEmpty()) {
      FirstRows first =
          FirstRows.of(table, Stream.concat(middle.stream(), suspects.stream()).toList(), 200);
      boolean fractions =
          2 * IntStream.range(0, middle.size()).filter(first::areWhole).count() < middle.size();
      double usual =
          median(
              IntStream.range(0, middle.size())
                  .mapToDouble(k -> typicalSize(first.numbers(k)))
                  .toArray());
      for (int k = 0; k < suspects.size() && first.rows().size() > 4; k++) {
        double own = typicalSize(first.numbers(middle.size() + k));
        if (own > 0
            && ((fractions && first.areWhole(middle.size() + k))
                || (usual > 0 && own > FAR * usual))) {
          found.add(suspects.get(k));
        }
      }
    }
    return found;
  }

  /** What the names of samples in a series have in common. */
  private static String stem(Column column) {
    return column.name().replaceAll("\\d+", "0");
  }

  private static double typicalSize(double[] values) {
    return median(Arrays.stream(values).map(Math::abs).filter(size -> size > 0).toArray());
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().skip(values.length / 2).findFirst().orElse(0);
  }
}
