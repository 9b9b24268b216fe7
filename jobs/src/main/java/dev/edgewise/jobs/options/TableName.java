package dev.edgewise.jobs.options;

import java.io.Serializable;

/**
 * The value of an option that names a table or an earlier output: a path, or the name under which a
 * program has handed one over.
 *
 * @param flag the option, for messages
 */
public record TableName(String flag, String text) implements Serializable {
  @Override
  public String toString() {
    return text;
  }
}
