package dev.edgewise.jobs.workflows.evaluation;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.table.Table;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The accuracy in each period, as a table and as a summary.
 *
 * @param periods their labels; one empty label if there are no periods
 */
record Scores(List<String> periods, List<Accuracy> accuracies) {
  private static final List<Measure> MEASURES =
      List.of(
          new Measure("precision", Accuracy::precision),
          new Measure("recall", Accuracy::recall),
          new Measure("f1", Accuracy::f1),
          new Measure("auroc", Accuracy::auroc),
          new Measure("average_precision", Accuracy::averagePrecision));

  private record Measure(String name, ToDoubleFunction<Accuracy> of) {}

  Table table() {
    Table table =
        Table.of("metrics", periods.size())
            .integer("edges", k -> accuracies.get(k).found())
            .integer("true_edges", k -> accuracies.get(k).actual())
            .integer("correct", k -> accuracies.get(k).correct());
    for (Measure measure : MEASURES) {
      table = table.number(measure.name(), k -> measure.of().applyAsDouble(accuracies.get(k)));
    }
    return periodic() ? table.text("period", periods::get) : table;
  }

  int total(ToIntFunction<Accuracy> count) {
    return accuracies.stream().mapToInt(count).sum();
  }

  /** A line for each measure. With periods it gives their mean and their range. */
  List<String> lines() {
    return MEASURES.stream()
        .map(
            measure -> {
              DoubleSummaryStatistics values =
                  accuracies.stream()
                      .mapToDouble(measure.of())
                      .filter(Double::isFinite)
                      .summaryStatistics();
              String spread =
                  periodic()
                      ? String.format(
                          Locale.ROOT,
                          "  (mean of %s, from %.4f to %.4f)",
                          Words.count(values.getCount(), "period"),
                          values.getMin(),
                          values.getMax())
                      : "";
              return String.format(
                  Locale.ROOT,
                  "%-18s %s",
                  measure.name(),
                  values.getCount() == 0
                      ? "undefined"
                      : String.format(Locale.ROOT, "%.4f", values.getAverage()) + spread);
            })
        .toList();
  }

  private boolean periodic() {
    return !periods.get(0).isEmpty();
  }

  /** The precision-recall and ROC curves, at a few hundred weights. */
  Table curves() {
    return Table.stack(
        IntStream.range(0, periods.size())
            .mapToObj(
                period -> {
                  List<Accuracy.Point> points = accuracies.get(period).curve();
                  Table table =
                      Table.of("curves", points.size())
                          .number("recall", k -> points.get(k).recall())
                          .number("precision", k -> points.get(k).precision())
                          .number("false_positive_rate", k -> points.get(k).falsePositiveRate());
                  return periodic() ? table.text("period", k -> periods.get(period)) : table;
                })
            .toList());
  }
}
