package dev.edgewise.jobs.source;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What becomes of the values of nodes that have one name. Missing values are passed over. */
public enum Duplicates {
  ERROR,
  MEAN,
  SUM,
  FIRST;

  /** What the refusal of a repeated name ends with. */
  public static final String REMEDY = " To merge them, add --duplicates mean, sum or first.";

  /** No name has it, so it can stand before the number of a repeat. */
  private static final char MARK = '\0';

  /** Joins one more value to what so many have given. */
  public double merge(double merged, int count, double value) {
    if (count == 0) {
      return value;
    }
    return this == MEAN
        ? merged + (value - merged) / (count + 1)
        : this == SUM ? merged + value : merged;
  }

  /** The names of a file's columns, with the repeats told apart if they are to be merged. */
  public List<String> marked(List<String> names) {
    return this == ERROR ? names : numbered(names, MARK);
  }

  /** The names with each repeat followed by a mark and its number. */
  public static List<String> numbered(List<String> names, char mark) {
    Set<String> taken = new HashSet<>(names);
    Map<String, Integer> repeats = new HashMap<>();
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      String own = name;
      if (repeats.putIfAbsent(name, 0) != null) {
        do {
          own = name + mark + repeats.merge(name, 1, Integer::sum);
        } while (!taken.add(own));
      }
      distinct.add(own);
    }
    return distinct;
  }

  /** The name that a {@link #marked} one stands for. */
  public static String unmarked(String name) {
    return name.indexOf(MARK) < 0 ? name : name.substring(0, name.indexOf(MARK));
  }
}
