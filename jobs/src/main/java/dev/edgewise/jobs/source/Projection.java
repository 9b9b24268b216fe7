package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The columns to read: some as numbers and some as text. A column may be in both lists. */
public record Projection(List<Column> numbers, List<Column> texts) implements Serializable {
  public Projection {
    numbers = List.copyOf(numbers);
    texts = List.copyOf(texts);
  }

  /** For each array column, the positions of its elements among the numbers. */
  public List<int[]> arrays() {
    Map<String, IntStream.Builder> arrays = new LinkedHashMap<>();
    for (int k = 0; k < numbers.size(); k++) {
      if (numbers.get(k).isElement()) {
        arrays.computeIfAbsent(numbers.get(k).field(), field -> IntStream.builder()).add(k);
      }
    }
    return arrays.values().stream().map(positions -> positions.build().toArray()).toList();
  }
}
