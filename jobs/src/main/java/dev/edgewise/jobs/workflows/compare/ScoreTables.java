package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.evaluation.Merit;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The methods side by side, and against any true graph. */
record ScoreTables(List<String> nodes, List<MethodScore> all, @Nullable Graph truth) {
  /** The tables {@code methods}, {@code overlap} and {@code graphs}. */
  List<Table> tables() {
    int count = all.size();
    Table methods =
        Table.of("methods", count)
            .text("method", k -> all.get(k).method())
            .flag("directed", k -> all.get(k).graph().directed())
            .integer("edges", k -> all.get(k).graph().edgeCount())
            .number("density", k -> all.get(k).density())
            .number("stability", k -> all.get(k).stability())
            .number("held_out_r2", k -> all.get(k).prediction())
            .number("seconds", k -> all.get(k).seconds())
            .flag("converged", k -> all.get(k).converged());
    List<Accuracy> accuracy = truth == null ? List.of() : all.stream().map(this::accuracy).toList();
    return List.of(
        truth == null
            ? methods
            : methods
                .number("precision", k -> accuracy.get(k).precision())
                .number("recall", k -> accuracy.get(k).recall())
                .number("f1", k -> accuracy.get(k).f1())
                .number("average_precision", k -> accuracy.get(k).averagePrecision()),
        Table.of("overlap", count * count)
            .text("method", k -> all.get(k / count).method())
            .text("other", k -> all.get(k % count).method())
            .number(
                "jaccard",
                k -> Merit.overlap(all.get(k / count).graph(), all.get(k % count).graph())),
        Table.stack(
            all.stream()
                .map(
                    one ->
                        GraphTables.edges("graphs", nodes, one.graph())
                            .text("method", e -> one.method())
                            .flag("directed", e -> one.graph().directed()))
                .toList()),
        Table.of("vertices", nodes.size()).text("id", nodes::get));
  }

  /** The summary's table. */
  List<String> lines() {
    String form = "%-27s %7s %8s %10s %12s %8s" + (truth == null ? "" : " %6s");
    List<String> lines =
        new ArrayList<>(
            List.of(
                String.format(
                    Locale.ROOT,
                    form,
                    "method",
                    "edges",
                    "density",
                    "stability",
                    "held-out R2",
                    "seconds",
                    "F1")));
    all.forEach(
        one ->
            lines.add(
                String.format(
                    Locale.ROOT,
                    form,
                    one.method() + (one.graph().directed() ? " *" : ""),
                    one.graph().edgeCount(),
                    shown(one.density()),
                    shown(one.stability()),
                    shown(one.prediction()),
                    shown(one.seconds()),
                    truth == null ? "" : shown(accuracy(one).f1()))));
    if (all.stream().anyMatch(one -> one.graph().directed())) {
      lines.add("* predicts the next row, so its R2 compares only with the others that do.");
    }
    return lines;
  }

  private Accuracy accuracy(MethodScore score) {
    boolean directed = score.graph().directed() && Objects.requireNonNull(truth).directed();
    return Accuracy.of(score.graph().as(directed), Objects.requireNonNull(truth).as(directed));
  }

  private static String shown(double value) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%.3f", value);
  }
}
