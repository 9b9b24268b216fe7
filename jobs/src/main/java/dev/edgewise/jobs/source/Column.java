package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * A column of an input table. Each element of an array or vector column counts as one.
 *
 * @param field the name of the stored column that holds it
 * @param element its position in that array, or -1
 * @param length that array's length, or 0
 */
public record Column(String name, Kind kind, String field, int element, int length)
    implements Serializable {
  /** What a column's cells are. */
  public enum Kind {
    NUMBER,
    /** True and false, or yes and no, which are read as 1 and 0. */
    BOOLEAN,
    /**
     * Y and N, or T and F. They may be codes, so they are read as booleans only where they are
     * asked for.
     */
    LETTERS,

    /** Text with few distinct values, which are read as their numbers in sorted order. */
    CATEGORY,
    /** Anything else, dates included. */
    TEXT,
    /**
     * Text that is read only in case it explains something. It has no role, and no fault in it is
     * refused.
     */
    HINT,
    /** The row labels that pandas and R write. */
    INDEX,
    /** Text that a partition folder holds in its name. */
    FOLDER
  }

  public static Column scalar(String name, Kind kind) {
    return new Column(name, kind, name, -1, 0);
  }

  /** Refuses the columns of a source if two have the same name. */
  public static void checkDistinct(List<Column> columns, String source) {
    checkDistinct(columns, source, "");
  }

  /** The same with one more sentence on what to do. */
  public static void checkDistinct(List<Column> columns, String source, String remedy) {
    Set<String> seen = new HashSet<>();
    List<String> repeated =
        columns.stream().map(Column::name).filter(name -> !seen.add(name)).distinct().toList();
    if (!repeated.isEmpty()) {
      throw new Refusal(
          source
              + " has more than one column named "
              + Words.names(repeated)
              + ". Its header must give each column a name of its own."
              + remedy);
    }
  }

  /** Whether a word is one that a boolean column may hold. */
  public static boolean isTruth(String word) {
    return !Double.isNaN(Cells.truth(word));
  }

  /** What names that differ only in case, spacing or the composition of accents have in common. */
  public static String key(String name) {
    return Normalizer.normalize(Cells.trimmed(name), Normalizer.Form.NFC)
        .replaceAll("[\\h\\v]+", " ")
        .toLowerCase(Locale.ROOT);
  }

  public boolean isNumeric() {
    return kind != Kind.TEXT
        && kind != Kind.HINT
        && kind != Kind.LETTERS
        && kind != Kind.INDEX
        && kind != Kind.FOLDER;
  }

  public boolean holdsTruths() {
    return kind == Kind.BOOLEAN || kind == Kind.LETTERS;
  }

  public boolean isElement() {
    return element >= 0;
  }
}
