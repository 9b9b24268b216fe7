package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.csv.TotalsRowDetector;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * What the columns of a table are taken for where no option lists them. Each choice is announced.
 */
final class UsualColumns {
  private static final Pattern LABEL =
      Pattern.compile(
          "(?i)id|index|row|sample|time|timestamp|date|year|period|series|segment|subject|session|trial");

  private UsualColumns() {}

  /** In a table with a row per sample: the elements of its array, or else its numeric columns. */
  static List<Column> nodes(SourceTable table, List<Column> offered, Journal journal) {
    List<String> arrays =
        offered.stream().filter(Column::isElement).map(Column::field).distinct().toList();
    if (arrays.size() > 1) {
      throw new Refusal(
          table.name()
              + " has several array columns: "
              + Words.names(arrays)
              + ". Name the one that holds the signals with --columns.");
    }
    Predicate<Column> isNode = arrays.isEmpty() ? Column::isNumeric : Column::isElement;
    List<String> aside =
        offered.stream()
            .filter(isNode.negate())
            .map(
                column ->
                    column.kind() == Column.Kind.INDEX
                        ? "the row index"
                        : Words.quote(column.name()))
            .toList();
    if (!aside.isEmpty()) {
      journal.notice(
          (arrays.isEmpty()
                  ? "set aside, since text, dates and row labels are not nodes: "
                  : "the nodes are the elements of " + Words.quote(arrays.get(0)) + "; set aside: ")
              + Words.list(aside)
              + ".");
    }
    List<Column> nodes = offered.stream().filter(isNode).toList();
    List<String> labels =
        nodes.stream().map(Column::name).filter(LABEL.asMatchPredicate()).toList();
    if (!labels.isEmpty()) {
      journal.warn(
          "these columns are used as nodes, though their names suggest labels: "
              + Words.names(labels)
              + ". If they are not signals, leave them out with --exclude or give them their"
              + " role.");
    }
    warnOfSummaries(nodes.stream().map(Column::name).toList(), "nodes", journal);
    return nodes;
  }

  static void warnOfSummaries(List<String> names, String use, Journal journal) {
    List<String> summaries =
        names.stream()
            .filter(
                name ->
                    TotalsRowDetector.isLabel(name)
                        || name.matches("__[a-z_]+|N_(unmapped|multimapping|noFeature|ambiguous)"))
            .toList();
    if (!summaries.isEmpty()) {
      journal.warn(
          "these are used as "
              + use
              + ", though their names suggest totals or averages of the others: "
              + Words.names(summaries)
              + ". If they are, leave them out with --exclude.");
    }
  }

  /**
   * In a table with a row per node: the first column that is no array's as the name, and the other
   * numeric ones that are not excluded. Unless {@code all} are wanted, annotations are set aside.
   */
  static Projection samples(SourceTable table, Set<Column> excluded, boolean all, Journal journal)
      throws IOException {
    List<Column> scalars = table.columns().stream().filter(column -> !column.isElement()).toList();
    if (scalars.isEmpty()) {
      throw new Refusal(
          table.name() + " has no column of names. Under --layout nodes it comes first.");
    }
    // pandas puts its index last in Parquet, and a count of the rows first in CSV.
    boolean counted =
        scalars.size() > 1
            && scalars.get(0).kind() == Column.Kind.INDEX
            && scalars.get(1).kind() == Column.Kind.TEXT
            && table.columns().get(0).field().isEmpty()
            && scalars.get(1).name().matches("(?i)node|id|name|gene");
    Column name =
        counted
            ? scalars.get(1)
            : scalars.get(0).isNumeric()
                ? scalars.stream()
                    .filter(column -> column.kind() == Column.Kind.INDEX)
                    .findFirst()
                    .orElse(scalars.get(0))
                : scalars.get(0);

    List<Column> others =
        table.columns().stream()
            .filter(column -> !column.equals(name) && !excluded.contains(column))
            .toList();
    List<Column> numeric = others.stream().filter(Column::isNumeric).toList();
    Annotations annotations = all ? Annotations.NONE : Annotations.among(table, numeric);
    annotations.report(journal);
    List<Column> samples =
        numeric.stream().filter(column -> !annotations.found().contains(column)).toList();
    if (samples.isEmpty()) {
      throw new Refusal(
          table.name()
              + " has no numeric column beside the names. Under --layout nodes each sample has"
              + " one.");
    }
    journal.notice(
        "the nodes are named by "
            + (name.name().isEmpty() ? "the first column" : Words.quote(name.name()))
            + ", and "
            + Words.count(samples.size(), "column")
            + " are samples"
            + (numeric.size() == others.size()
                ? "."
                : "; set aside: "
                    + Words.names(
                        others.stream()
                            .filter(column -> !column.isNumeric())
                            .map(Column::name)
                            .toList())
                    + "."));
    warnOfSummaries(samples.stream().map(Column::name).toList(), "samples", journal);
    return new Projection(samples, List.of(name));
  }
}
