package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A table that rows are read from: files, arrays or a Dataset. It lives on the driver, and hands
 * its rows to tasks through a {@link Scan}. The defaults suit a typed table without files.
 */
public interface SourceTable {
  /** A table that has these numeric columns and no rows, to look names up in. */
  static SourceTable ofNames(String name, List<String> columns) {
    return new EmptyTable(
        name, columns.stream().map(column -> Column.scalar(column, Column.Kind.NUMBER)).toList());
  }

  /** What messages call it. */
  String name();

  List<Column> columns();

  /** About how many rows it has; 0 only if it has none. */
  double estimatedRows();

  /** Its size as it is stored. */
  long bytes();

  /** Cuts the rows into at least one part, and at most so many. */
  Scan scan(int mostParts);

  /** Like {@link #scan}, with a further cut wherever a file ends. */
  default Scan scanByFile(int parts) {
    return scan(parts);
  }

  /** All rows in order, on the driver. They are read as the cursor reaches them. */
  default Rows read(Projection projection) {
    return scan(1).read(0, projection);
  }

  /** What the user said, with the number of header rows as it was found. */
  default Reading reading() {
    return Reading.DETECTED;
  }

  /** How the numbers of a column are written, where it is read as text. */
  default NumberStyle numberStyle(Column column) {
    return NumberStyle.PLAIN;
  }

  /** Whether the kinds of its columns are declared, and not detected from text. */
  default boolean isTyped() {
    return true;
  }

  default boolean hasHeader() {
    return isTyped() || !Integer.valueOf(0).equals(reading().headerRows());
  }

  /** The paths of its files, as users write them; empty if it has none. */
  default List<String> paths() {
    return List.of();
  }

  /**
   * The same table where a row's position matters. If the rows of a text file have no labels, one
   * of empty cells is then a row whose values are all missing, as pandas writes it.
   */
  default SourceTable byPosition() {
    return this;
  }

  /**
   * Objects, if the order of its rows is to be that of time but is not the one that they were
   * written in.
   */
  default void checkOrder(Journal journal) {}

  /** Whether it is stored with a row per node, though it is read with a row per sample. */
  default boolean isTurned() {
    return false;
  }

  /** The same table with its columns changed. */
  default SourceTable with(UnaryOperator<Column> change) {
    return new TableView(this, columns().stream().map(change).toList());
  }

  /**
   * The column of that name, or else the only one that differs in case and spaces alone. A header's
   * comment sign is no part of a name.
   */
  default Optional<Column> find(String wanted) {
    return columns().stream()
        .filter(column -> column.name().equals(wanted))
        .findFirst()
        .or(
            () -> {
              Set<String> keys =
                  Set.copyOf(
                      List.of(Column.key(wanted), Column.key(wanted.replaceFirst("^# ", ""))));
              List<Column> alike =
                  columns().stream()
                      .filter(column -> keys.contains(Column.key(column.name())))
                      .toList();
              return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
            });
  }

  /**
   * The column with the first of a role's names that it has, or without a header the one at a
   * position.
   */
  default Optional<Column> role(int position, String... names) {
    return Arrays.stream(names)
        .map(this::find)
        .flatMap(Optional::stream)
        .findFirst()
        .or(() -> columns().stream().skip(position).findFirst().filter(column -> !hasHeader()));
  }

  /** Like {@link #role}, but refuses if there is none. */
  default Column requireRole(int position, String purpose, String... names) {
    return role(position, names)
        .orElseGet(
            () ->
                require(
                    names[0],
                    purpose
                        + (isTyped() || !hasHeader()
                            ? ""
                            : " (without a header, add --header-rows 0)")));
  }

  /**
   * Like {@link #find}, but refuses if there is none. {@code purpose} completes "has no column 'x'
   * ...".
   */
  default Column require(String wanted, String purpose) {
    List<String> names = columns().stream().map(Column::name).toList();
    return find(wanted)
        .orElseThrow(
            () ->
                new Refusal(
                    name()
                        + " has no column "
                        + Words.quote(wanted)
                        + " "
                        + purpose
                        + ". It has "
                        + Words.names(names)
                        + "."
                        + Words.suggestion(wanted, names)));
  }
}
