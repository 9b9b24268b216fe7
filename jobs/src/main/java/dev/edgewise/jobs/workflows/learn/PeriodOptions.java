package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PeriodResults;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.TimeColumn;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.jobs.statistics.RowGroups;
import dev.edgewise.jobs.statistics.TableInput;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Cuts the input into periods, and fits a method to each. */
record PeriodOptions(
    @Option(
            label = "NAME",
            settles = "the periods",
            help = "Learn a graph for each value of this column.")
        @Nullable String periodColumn,
    @Option(
            label = "T",
            settles = "the periods",
            help =
                "Learn a graph for each window of the --time-column, such as 7d, month, quarter or"
                    + " year; without one, for each T rows.")
        @Nullable String periodLength,
    @Option(
            label = "ORDER",
            help = "ordered, as times are, or unordered, as subjects are. Default: ordered.")
        PeriodOptions.@Nullable Order layers) {
  static final String FLAGS = "--period-column or --period-length";

  private static final Map<String, Integer> MONTHS = Map.of("month", 1, "quarter", 3, "year", 12);

  /** What a method may have worked out for each period. */
  private static final List<String> RESOLVED =
      List.of("lambda", "lags", "alpha", "beta", "epsilon", "factors");

  /** How periods follow each other. */
  enum Order {
    ORDERED,
    UNORDERED
  }

  boolean isGiven() {
    return periodColumn != null || periodLength != null;
  }

  boolean isOrdered() {
    return layers != Order.UNORDERED;
  }

  String flag() {
    return periodColumn != null ? "--period-column" : "--period-length";
  }

  void check(OptionValues values) {
    Refusal.checkApplies(layers == null || isGiven(), "--layers", FLAGS);
    if (isGiven()) {
      NodeOptions.Layout layout = values.bind(NodeOptions.class).layout();
      Refusal.checkApplies(
          layout == NodeOptions.Layout.SAMPLES || layout == NodeOptions.Layout.LONG,
          flag(),
          "--layout samples or long");
      Refusal.checkWithout(
          !values.isGiven("exogenous"),
          "--exogenous",
          "periods, whose inputs must be among the columns, as for --exogenous-prefix");
    }
  }

  /** Finds the periods. With {@code inThirds}, thirds of each can be asked for. */
  RowGroups divide(TableInput input, boolean inThirds, Context context) throws IOException {
    RowGroups groups =
        RowGroups.of(input, rule(input, context.journal()), inThirds, "period", context);
    List<String> labels = groups.periods().stream().map(Period::label).toList();
    if (layers == null && labels.size() > 2 && !labels.stream().allMatch(Time::isLikely)) {
      context
          .journal()
          .warn(
              "the periods are not numbers or dates, and follow each other as text does: "
                  + Words.names(labels)
                  + ". If that is wrong, number them. --layers says whether they have an order.");
    }
    return groups;
  }

  /** Fits each period alone. */
  GraphResult fitEach(Learner learner, TableInput input, FitContext context) throws IOException {
    RowGroups groups = divide(input, false, context.base());
    List<Map<String, Object>> resolved = new ArrayList<>();
    List<GraphResult> each =
        context
            .base()
            .stage(
                "solve",
                () ->
                    groups.computeEach(
                        (period, own) -> {
                          GraphResult result = learner.fit(period, context.part(own));
                          Refusal.checkWithout(
                              result.distributedTables().isEmpty(), "--write-signals", "periods");
                          resolved.add(own.journal().resolved());
                          return result;
                        },
                        Division.WHOLE,
                        context.base()));
    // A last window that is left out has been tried together with the one before it.
    resolved.subList(each.size(), resolved.size()).clear();
    resolved
        .get(0)
        .forEach(
            (option, value) -> {
              if (resolved.stream().allMatch(own -> value.equals(own.get(option)))) {
                context.journal().resolved(option, value);
              }
            });
    return new PeriodResults(groups.periods(), each, isOrdered())
        .joined(
            table -> {
              Table longer = table;
              for (String option : RESOLVED) {
                if ((option.equals("factors") || !learner.values().isGiven(option))
                    && resolved.stream().allMatch(own -> own.get(option) instanceof Number)) {
                  longer =
                      longer.number(
                          option,
                          k ->
                              ((Number) Objects.requireNonNull(resolved.get(k).get(option)))
                                  .doubleValue());
                }
              }
              return longer;
            });
  }

  private PeriodRule rule(TableInput input, Journal journal) throws IOException {
    SourceTable table = input.table();
    String length = periodLength;
    if (length == null) {
      return new PeriodRule(
          table.require(Objects.requireNonNull(periodColumn), "for --period-column"),
          null,
          0,
          false);
    }
    String name = input.options().rows().timeColumn();
    if (name == null) {
      Refusal.checkRange(
          length.matches("[1-9]\\d{0,17}") && input.options().selection().hasSampleRows(),
          flag(),
          "a number of rows of samples, unless there is a --time-column",
          Words.quote(length));
      return new PeriodRule(null, null, Double.parseDouble(length), false);
    }
    TimeColumn time = TimeColumn.of(table, table.require(name, "for --time-column"), journal);
    Integer months = MONTHS.get(length.toLowerCase(Locale.ROOT));
    Refusal.checkRange(
        months != null || !Character.isLetter(length.isEmpty() ? 'x' : length.charAt(0)),
        flag(),
        "a number, a length such as 7d, or month, quarter or year",
        Words.quote(length));
    Span span =
        months != null ? new Span(flag(), months, true) : Span.parse(flag(), length).orElseThrow();
    return new PeriodRule(
        time.column(), time, span.among(time.startsWithDate(table)), months != null);
  }
}
