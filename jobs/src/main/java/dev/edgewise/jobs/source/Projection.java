package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.List;

/** The columns to read: some as numbers and some as text. A column may be in both lists. */
public record Projection(List<Column> numbers, List<Column> texts) implements Serializable {
  public Projection {
    numbers = List.copyOf(numbers);
    texts = List.copyOf(texts);
  }
}
