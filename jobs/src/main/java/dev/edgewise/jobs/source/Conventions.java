package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What holds for all files of a table: what the user said, and what its first file showed.
 *
 * @param events whether a file may be NetInf text
 * @param pointsSettled whether the first file has semicolons, and shows how its points are meant
 * @param styles by name, the columns whose numbers are not spelled in the usual way
 * @param first null until a text file has been surveyed
 */
public record Conventions(
    Reading reading,
    boolean events,
    boolean pointsSettled,
    NumberStyle usual,
    Map<String, NumberStyle> styles,
    Conventions.@Nullable FirstFile first)
    implements Serializable {
  /** The text file that was surveyed, and the offset at which its table ends. */
  public record FirstFile(String file, long end) implements Serializable {}

  public static Conventions of(Reading reading, boolean events) {
    return new Conventions(reading, events, false, NumberStyle.PLAIN, Map.of(), null);
  }

  public NumberStyle style(Column column) {
    return styles.getOrDefault(column.field(), usual);
  }

  /**
   * In a file with this delimiter. Semicolons go with decimal commas, so there a point needs
   * evidence.
   */
  public NumberStyle style(Column column, int delimiter) {
    return delimiter == ';' && !pointsSettled ? style(column).unsettle() : style(column);
  }
}
