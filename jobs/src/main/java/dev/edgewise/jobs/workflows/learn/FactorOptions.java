package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.methods.statistical.CorrelationMethod;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.statistics.FactorInput;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.table.Table;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How many hidden common drivers are removed. */
record FactorOptions(
    @Option(
            label = "K|auto",
            help =
                "Remove so many hidden drivers that are common to the nodes, and write their"
                    + " loadings. auto chooses the number, which may be 0.")
        @Nullable String factors) {
  FactorOptions {
    Refusal.checkRange(
        factors == null || factors.matches("auto|\\d{1,9}"),
        "--factors",
        "a whole number from 0, or auto",
        Words.quote(String.valueOf(factors)));
  }

  /** Those of any method. */
  static FactorOptions of(OptionValues values) {
    return values.find(FactorOptions.class).orElse(new FactorOptions(null));
  }

  boolean isGiven() {
    return factors != null;
  }

  /** Refuses what the input would not notice. */
  void check(Method<?> method, OptionValues values) {
    Refusal.checkWithout(
        !isGiven() || values.find(CouplingOptions.class).filter(CouplingOptions::couples).isEmpty(),
        "--factors",
        "coupled periods");
    Refusal.checkWithout(
        !(isGiven()
            && method instanceof CorrelationMethod correlation
            && correlation.measure() == CorrelationMethod.Measure.JACCARD),
        "--factors",
        "--measure jaccard");
  }

  FactorInput remove(Input input) {
    return new FactorInput(
        input, factors == null || factors.equals("auto") ? null : Integer.valueOf(factors));
  }

  /** Adds the table {@code loadings}, in which each factor's have a positive sum. */
  GraphResult report(GraphResult result, double[][] loadings, Journal journal) {
    List<String> nodes = result.nodes();
    int n = nodes.size();
    double[] signs =
        Arrays.stream(loadings).mapToDouble(row -> Arrays.stream(row).sum() < 0 ? -1 : 1).toArray();
    journal.resolved("factors", loadings.length);
    return result
        .withTable(
            Table.of("loadings", loadings.length * n)
                .text("id", k -> nodes.get(k % n))
                .integer("factor", k -> k / n + 1)
                .number("loading", k -> signs[k / n] * loadings[k / n][k % n]))
        .withRemark(
            "factors: "
                + loadings.length
                + " removed, "
                + ("auto".equals(factors) ? "chosen by EBIC" : "as given"));
  }
}
