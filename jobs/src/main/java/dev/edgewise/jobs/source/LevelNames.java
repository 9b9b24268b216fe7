package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The names of columns that have labels on several levels, such as a price and a ticker.
 *
 * @param names distinct wherever the columns' labels are
 * @param kept which columns are in the wanted group
 * @param remark how they were named, as a clause
 * @param groups the labels of the first level, if no level names the columns by itself
 */
public record LevelNames(List<String> names, BitSet kept, String remark, List<String> groups) {
  /** The group that keeps every column. */
  private static final String ALL = "all";

  /**
   * Takes the first level that tells the columns apart, and rather codes than descriptions.
   *
   * @param levels each with a label for every column
   * @param lastFirst whether to try them from the last, where pandas has the finest
   */
  public static LevelNames of(
      List<List<String>> levels, boolean lastFirst, @Nullable String group, String source) {
    int count = levels.get(0).size();
    BitSet kept = new BitSet();
    IntStream.range(0, count)
        .filter(
            k ->
                group == null
                    || levels.stream()
                        .anyMatch(level -> Column.key(level.get(k)).equals(Column.key(group))))
        .forEach(kept::set);
    if (kept.isEmpty() && !ALL.equals(group)) {
      throw new Refusal(
          source
              + " has no columns under "
              + Words.quote(String.valueOf(group))
              + " for --column-group. It has "
              + Words.names(new LinkedHashSet<>(levels.get(0)))
              + ".");
    }
    kept.set(0, kept.isEmpty() ? count : 0);
    List<List<String>> telling =
        new ArrayList<>(levels.stream().filter(level -> tellsApart(level, kept)).toList());
    if (lastFirst) {
      Collections.reverse(telling);
    }
    List<List<String>> varying =
        levels.stream().filter(level -> Set.copyOf(level).size() > 1).toList();
    List<String> joined =
        IntStream.range(0, count)
            .mapToObj(
                k ->
                    varying.stream()
                        .map(level -> level.get(k))
                        .filter(label -> !label.isEmpty())
                        .collect(Collectors.joining("_")))
            .toList();
    if (telling.isEmpty()) {
      boolean open = group == null && varying.size() > 1 && Set.copyOf(joined).size() == count;
      return varying.size() > 1 && (open || group != null)
          ? new LevelNames(
              joined,
              kept,
              "the levels are joined into names",
              open ? varying.get(0).stream().distinct().toList() : List.of())
          : named(varying.size() == 1 ? varying.get(0) : levels.get(0), levels, joined, kept);
    }
    return named(
        telling.stream().filter(level -> !isProse(level)).findFirst().orElse(telling.get(0)),
        levels,
        joined,
        kept);
  }

  /** The flags for each reading, where there are groups. */
  public String choices() {
    return "Each name recurs under "
        + Words.names(groups)
        + ". Add --column-group "
        + Words.quote(groups.get(0))
        + " for one of them, or --column-group "
        + ALL
        + " to make every column a node, such as "
        + Words.quote(names.get(0))
        + ".";
  }

  private static LevelNames named(
      List<String> level, List<List<String>> levels, List<String> joined, BitSet kept) {
    int left = level.size() - kept.cardinality();
    return new LevelNames(
        IntStream.range(0, level.size())
            .mapToObj(k -> (kept.get(k) ? level : joined).get(k))
            .toList(),
        kept,
        "level "
            + (levels.indexOf(level) + 1)
            + " of "
            + levels.size()
            + " names the columns, and the rest is set aside"
            + (left == 0
                ? ""
                : ", with " + Words.count(left, "column") + " outside --column-group"),
        List.of());
  }

  private static boolean tellsApart(List<String> level, BitSet kept) {
    return kept.stream().mapToObj(level::get).filter(label -> !label.isEmpty()).distinct().count()
        == kept.cardinality();
  }

  private static boolean isProse(List<String> level) {
    return 2 * level.stream().filter(label -> label.matches("(?s).+ .+ .+ .+|\\{.*")).count()
        > level.size();
  }
}
