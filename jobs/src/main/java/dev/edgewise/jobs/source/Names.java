package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;

/** Numbers names in the order in which they first come. */
public final class Names implements Serializable {
  private static final long serialVersionUID = 1;

  private final HashMap<String, Integer> numbers = new HashMap<>();
  private final ArrayList<String> names = new ArrayList<>();

  /** With some that have come already. */
  public static Names of(List<String> first) {
    Names names = new Names();
    first.forEach(names::numberOf);
    return names;
  }

  public int numberOf(String name) {
    return numbers.computeIfAbsent(
        name,
        added -> {
          names.add(added);
          return names.size() - 1;
        });
  }

  /** A name's number, or -1 if it has not come. */
  public int find(String name) {
    return numbers.getOrDefault(name, -1);
  }

  public List<String> list() {
    return Collections.unmodifiableList(names);
  }
}
