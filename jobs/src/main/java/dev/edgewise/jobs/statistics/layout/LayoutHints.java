package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Says when a table that is read with a row per sample looks as if it had another layout. */
final class LayoutHints {
  private static final Pattern NODES =
      Pattern.compile(
          "(?i)(.*["
              + " ._-])?(gene|probe|probeset|protein|transcript|feature|otu|asv|taxon|ticker|symbol|node|id_ref|ensembl)s?(["
              + " ._-]?(id|name|symbol))?|#otu id");
  private static final Pattern SAMPLE =
      Pattern.compile(
          "(?i)(sample|gsm|srr|err|tcga|rep|replicate|patient|donor|cell|ctrl|control|treated).*\\d.*|.*[._-]rep\\d+|.*\\.(bam|cel)");

  /** Named rows that outnumber the columns so many times are seldom samples. */
  private static final int MANY_ROWS = 50;

  private LayoutHints() {}

  /** {@code offered} are the columns that have no role, among which the nodes are. */
  static void check(SourceTable table, List<Column> offered, List<Column> nodes, Journal journal)
      throws IOException {
    List<Column> labels =
        offered.stream()
            .filter(
                column -> column.kind() == Column.Kind.TEXT || column.kind() == Column.Kind.INDEX)
            .limit(4)
            .toList();
    if (labels.isEmpty() || nodes.get(0).isElement() || nodes.size() > 5000) {
      return;
    }
    FirstRows first = FirstRows.of(table, labels, 50);
    boolean labelsNodes = NODES.matcher(labels.get(0).name()).matches();
    if (first.rows().size() > 2
        && labels.size() > 1
        && IntStream.range(0, labels.size()).anyMatch(first::areDates)
        && labels.stream().map(Column::name).anyMatch(NODES.asMatchPredicate())) {
      LongColumns.hint(table)
          .ifPresent(
              flags ->
                  journal.warn(
                      "the columns "
                          + Words.names(nodes.stream().map(Column::name).toList())
                          + " are the nodes. If each row is one node's value, add "
                          + flags
                          + "."));
      return;
    }
    List<String> names = first.texts(0);
    if (names.size() < 3
        || first.areDates(0)
        || (first.numbers(0).length > 0 && !labelsNodes)
        || 2 * Set.copyOf(names).size() <= names.size()) {
      return;
    }
    String hint =
        "the rows have names, such as "
            + Words.quote(names.get(0))
            + ", and are read as samples. If they are the nodes, add --layout nodes.";
    if (labelsNodes
        || 2 * nodes.stream().map(Column::name).filter(SAMPLE.asMatchPredicate()).count()
            > nodes.size()) {
      journal.warn(hint);
    } else if (table.estimatedRows() > (double) MANY_ROWS * nodes.size()) {
      journal.notice(hint);
    }
  }
}
