package dev.edgewise.jobs.source;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said on how tables are read. Null stands for detection.
 *
 * @param skipRows the lines above the header
 * @param headerRows the lines of the header, of which the first has the names
 * @param missingValues further cells that stand for a missing value
 * @param multiline whether any quoted cell may hold a line break
 * @param footer whether every text file is searched whole for the end of its table
 * @param columnGroup the label in a header of several levels whose columns are kept
 */
public record Reading(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Decimal decimal,
    @Nullable Integer skipRows,
    @Nullable Integer headerRows,
    @Nullable String sheet,
    @Nullable DateOrder dateOrder,
    List<String> missingValues,
    boolean multiline,
    boolean footer,
    @Nullable String columnGroup,
    Duplicates duplicates)
    implements Serializable {
  public static final Reading DETECTED =
      new Reading(
          null,
          null,
          null,
          null,
          null,
          null,
          null,
          List.of(),
          false,
          false,
          null,
          Duplicates.ERROR);

  /** Edgewise's own tables begin with their names, whatever those look like. */
  public static final Reading OWN =
      new Reading(
          null, null, null, 0, 1, null, null, List.of(), false, false, null, Duplicates.ERROR);

  /** What stands before the fraction of a number. */
  public enum Decimal {
    POINT,
    COMMA
  }

  /** How the three numbers of a date such as 01/02/03 follow each other. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  public Reading withHeaderRows(int rows) {
    return new Reading(
        encoding,
        delimiter,
        decimal,
        skipRows,
        rows,
        sheet,
        dateOrder,
        missingValues,
        multiline,
        footer,
        columnGroup,
        duplicates);
  }

  public boolean isMissing(String text) {
    return Cells.isMissing(text) || missingValues.contains(text.strip());
  }
}
