package dev.edgewise.jobs.periods;

import dev.edgewise.jobs.cli.Alternative;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.PeriodTables;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.moments.PeriodPass;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Span;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.source.TimeColumn;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Cuts the input into periods, and runs a method on each. */
final class PeriodOptions implements Job.Wrapper {
  private static final String QUESTION = "the periods";
  private static final Map<String, Integer> MONTHS = Map.of("month", 1, "quarter", 3, "year", 12);

  /** What a method may have worked out for each period. */
  private static final List<String> RESOLVED =
      List.of("lambda", "lags", "alpha", "beta", "epsilon");

  @Alternative(QUESTION)
  @Option(
      names = "--period-column",
      paramLabel = "NAME",
      description = "Learn a graph for each value of this column.")
  private @Nullable String column;

  @Alternative(QUESTION)
  @Option(
      names = "--period-length",
      paramLabel = "T",
      description =
          "Learn a graph for each window of the --time-column, such as 7d, month, quarter or year;"
              + " without one, for each T rows.")
  private @Nullable String length;

  @Option(
      names = "--layers",
      paramLabel = "ORDER",
      description = "ordered, as times are, or unordered, as subjects are. Default: ordered.")
  private @Nullable Order order;

  /** How periods follow each other. */
  enum Order {
    ORDERED,
    UNORDERED
  }

  boolean isGiven() {
    return column != null || length != null;
  }

  boolean isOrdered() {
    return order != Order.UNORDERED;
  }

  @Override
  public void run(Run run, Job job) throws IOException {
    if (!isGiven()) {
      Refusal.checkApplies(order == null, "--layers", "--period-column or --period-length");
      job.run(run);
      return;
    }
    Destination destination = claim(run);
    Parts parts = parts(run, destination, false);
    List<Map<String, Object>> resolved = new ArrayList<>();
    List<PeriodShare> shares =
        run.journal()
            .stage(
                "solve",
                () ->
                    parts.each(
                        Division.WHOLE,
                        (part, share) -> {
                          part.job().run(part);
                          resolved.add(part.settings().resolved());
                          return share;
                        }));
    resolved
        .get(0)
        .forEach(
            (option, value) -> {
              if (resolved.stream().allMatch(own -> value.equals(own.get(option)))) {
                run.resolved(option, value);
              }
            });
    Learned learned =
        joined(
            parts.periods(),
            shares.stream().map(PeriodShare::learned).toList(),
            table -> {
              Table longer = table;
              for (String option : RESOLVED) {
                if (!run.settings().isGiven(option)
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
    write(run, destination, shares.get(0).usualFormat(), learned);
  }

  Destination claim(Run run) throws IOException {
    Refusal.checkWithout(
        run.settings().value("exogenous") == null,
        "--exogenous",
        "periods, whose inputs must be among the columns, as for --exogenous-prefix");
    Refusal.checkApplies(
        "samples".equals(run.settings().value("layout"))
            || "long".equals(run.settings().value("layout")),
        column != null ? "--period-column" : "--period-length",
        "--layout samples or long");
    return run.settings()
        .group(ResultOptions.class)
        .orElseThrow()
        .claim(
            run,
            source(run).path(),
            (String) run.settings().value("penalty-weights"),
            (String) run.settings().value("allowed-edges"));
  }

  Parts parts(Run run, Destination destination, boolean inThirds) throws IOException {
    SourceTable table = source(run).open(run, "signals");
    Parts parts =
        new Parts(
            run, new PeriodPass(run, table, rule(run, table), inThirds), destination, "period");
    List<String> labels = parts.periods().stream().map(Period::label).toList();
    if (order == null && labels.size() > 2 && !labels.stream().allMatch(Time::isLikely)) {
      run.journal()
          .warn(
              "the periods are not numbers or dates, and follow each other as text does: "
                  + Words.names(labels)
                  + ". If that is wrong, number them. --layers says whether they have an order.");
    }
    return parts;
  }

  static void write(Run run, Destination destination, Format usualFormat, Learned learned)
      throws IOException {
    run.settings()
        .group(ResultOptions.class)
        .orElseThrow()
        .write(run, destination, usualFormat, learned);
  }

  /** The periods' results as one. The vertices are the last one's. */
  Learned joined(List<Period> periods, List<Learned> each, UnaryOperator<Table> own) {
    Learned last = each.get(each.size() - 1);
    if (each.stream().anyMatch(one -> !one.nodes().equals(last.nodes()))) {
      throw new Refusal(
          "the periods do not have the same nodes in the same order. Name them with --columns, or"
              + " give the table a column per node.");
    }
    PeriodTables tables =
        new PeriodTables(
            IntStream.range(0, each.size())
                .mapToObj(k -> periods.get(k).with(periods.get(k).start(), each.get(k).samples()))
                .toList(),
            each.stream().map(Learned::graph).toList(),
            isOrdered());
    List<Table> stacked =
        last.tables().stream()
            .map(
                like ->
                    PeriodTables.stack(
                        periods,
                        k ->
                            each.get(k).tables().stream()
                                .filter(table -> table.name().equals(like.name()))
                                .findFirst()
                                .orElse(new Table(like.name(), like.fields(), 0, like.filler()))))
            .toList();
    return Learned.of(
            last.nodes(),
            each.stream().mapToLong(Learned::samples).sum(),
            last.graph(),
            each.stream().map(Learned::certificate).reduce(Certificate.EXACT, Certificate::and))
        .withVertices(plain -> last.vertices())
        .withEdges(plain -> PeriodTables.stack(periods, k -> each.get(k).edges()))
        .withTables(stacked)
        .withTable(tables.table(own))
        .withRemarks(tables.remarks());
  }

  private static TableOptions source(Run run) {
    return run.settings().group(TableOptions.class).orElseThrow();
  }

  private PeriodRule rule(Run run, SourceTable table) throws IOException {
    if (length == null) {
      return new PeriodRule(
          table.require(Objects.requireNonNull(column), "for --period-column"), null, 0, false);
    }
    if (!(run.settings().value("time-column") instanceof String name)) {
      Refusal.checkRange(
          length.matches("[1-9]\\d{0,17}") && "samples".equals(run.settings().value("layout")),
          "--period-length",
          "a number of rows of samples, unless there is a --time-column",
          Words.quote(length));
      return new PeriodRule(null, null, Double.parseDouble(length), false);
    }
    TimeColumn time = TimeColumn.of(table, table.require(name, "for --time-column"), run.journal());
    Integer months = MONTHS.get(length.toLowerCase(Locale.ROOT));
    Refusal.checkRange(
        months != null || !Character.isLetter(length.isEmpty() ? 'x' : length.charAt(0)),
        "--period-length",
        "a number, a length such as 7d, or month, quarter or year",
        Words.quote(length));
    Span span =
        months != null
            ? new Span("--period-length", months, true)
            : Span.parse("--period-length", length).orElseThrow();
    return new PeriodRule(
        time.column(), time, span.among(time.startsWithDate(table)), months != null);
  }
}
