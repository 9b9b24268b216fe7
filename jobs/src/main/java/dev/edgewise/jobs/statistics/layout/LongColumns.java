package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a table with a row per value. */
public record LongColumns(
    @Option(
            label = "NAME",
            help =
                "Under --layout long, the column of samples, such as date. Default: sample, or"
                    + " inferred.")
        @Nullable String sampleColumn,
    @Option(
            label = "NAME",
            help = "The column of nodes, such as ticker. Default: node, or inferred.")
        @Nullable String nodeColumn,
    @Option(
            label = "NAME",
            help = "The column of values, such as close. Default: value, or inferred.")
        @Nullable String valueColumn) {
  static final LongColumns UNNAMED = new LongColumns(null, null, null);

  private static final Pattern SAMPLE =
      Pattern.compile(
          "(?i)(.*["
              + " ._-])?(samples?|date|datetime|time|timestamp|t|ts|ds|day|week|month|quarter|year|period|step|frame|trial|obs|observation|cell|barcode|subject|patient|participant|respondent)(["
              + " ._-]?(id|name|no))?");
  private static final Pattern NODE =
      Pattern.compile(
          "(?i)(.*["
              + " ._-])?(nodes?|ticker|symbol|stock|asset|permno|gene|probe|protein|feature|sensor|device|channel|roi|variable|series|item|indicator|metric|taxon|otu|species|compound|metabolite|analyte)(["
              + " ._-]?(id|name|code))?");

  /** These are the nodes beside a time, and else may be the samples. */
  private static final Pattern PLACE =
      Pattern.compile(
          "(?i)(station|site|region|country|geo|city|state|ref_area)([ ._-]?(id|name|code))?");

  /** The value as the number, and the node and the sample as the texts. */
  Projection in(SourceTable table, Journal journal) throws IOException {
    List<List<Column>> roles = candidates(table);
    if (roles.stream().anyMatch(role -> role.size() != 1)) {
      List<String> readings = readings(roles);
      throw new Refusal(
          table.name()
              + " has the columns "
              + Words.names(table.columns().stream().map(Column::name).toList())
              + ", and under --layout long it is not clear which are 'sample', 'node' and 'value'. "
              + (readings.isEmpty()
                  ? "Name them with --sample-column, --node-column and --value-column"
                      + (table.isTyped() ? "." : "; without a header, add --header-rows 0.")
                  : "Add one of: " + String.join("; ", readings) + "."));
    }
    List<Column> chosen = roles.stream().map(role -> role.get(0)).toList();
    List<String> aside =
        table.columns().stream()
            .filter(column -> !chosen.contains(column))
            .map(Column::name)
            .toList();
    if (table.hasHeader()
        && !(aside.isEmpty()
            && chosen.stream().allMatch(column -> column.name().matches("sample|node|value")))) {
      journal.notice(
          "read as "
              + readings(roles).get(0)
              + (aside.isEmpty() ? "." : "; set aside: " + Words.names(aside) + "."));
    }
    return new Projection(List.of(chosen.get(2)), List.of(chosen.get(1), chosen.get(0)));
  }

  /**
   * The flags that would read a table as a long one, if it has a column of nodes by its name or its
   * form.
   */
  static Optional<String> hint(SourceTable table) throws IOException {
    if (table.columns().size() > 20 || !table.hasHeader()) {
      return Optional.empty();
    }
    List<List<Column>> roles = UNNAMED.candidates(table);
    return readings(roles).stream().findFirst().map(flags -> "--layout long " + flags);
  }

  /** For the sample, the node and the value, the columns that could be it. */
  private List<List<Column>> candidates(SourceTable table) throws IOException {
    List<Optional<Column>> named =
        List.of(
            named(table, sampleColumn, 0, "sample"),
            named(table, nodeColumn, 1, "node"),
            named(table, valueColumn, 2, "value"));
    List<Column> free =
        table.columns().stream()
            .filter(column -> !column.isElement() && !named.contains(Optional.of(column)))
            .limit(100)
            .toList();
    if (free.isEmpty() || named.stream().allMatch(Optional::isPresent)) {
      return named.stream().map(column -> column.stream().toList()).toList();
    }
    FirstRows first = FirstRows.of(table, free, 1000);
    Predicate<Column> label =
        column -> !column.isNumeric() && !first.areDistinct(free.indexOf(column));
    Predicate<Column> date = column -> !column.isNumeric() && first.areDates(free.indexOf(column));
    Predicate<Column> key = column -> !column.isNumeric() || first.areWhole(free.indexOf(column));
    Predicate<Column> text =
        column ->
            !column.isNumeric() && !column.name().isEmpty() && !column.name().startsWith("__index");
    Predicate<Column> varies = column -> Set.copyOf(first.texts(free.indexOf(column))).size() > 1;
    Predicate<Column> sample = date.or(key.and(is(SAMPLE)));
    List<Column> samples =
        pick(
            named.get(0),
            free,
            List.of(),
            List.of(date.and(varies), sample.and(varies), sample, text.and(is(NODE).negate())));
    List<Column> nodes =
        pick(
            named.get(1),
            free,
            samples,
            List.of(
                key.and(is(NODE)),
                key.and(is(PLACE)).and(column -> samples.size() == 1),
                label.and(date.negate()).and(varies),
                text.and(date.negate())));
    List<Column> keys =
        Stream.of(samples, nodes)
            .filter(role -> role.size() == 1)
            .map(role -> role.get(0))
            .toList();
    List<Column> values =
        pick(
            named.get(2),
            free.stream().filter(column -> !keys.contains(column)).toList(),
            List.of(),
            List.of(varies.and(Column::isNumeric).and(is(SAMPLE).negate()), Column::isNumeric));
    return List.of(samples, nodes, values);
  }

  private static Optional<Column> named(
      SourceTable table, @Nullable String given, int position, String role) {
    return given != null
        ? Optional.of(table.require(given, "for --" + role + "-column"))
        : table.role(position, role);
  }

  /** The named column, or else those that pass the first test that any passes. */
  private static List<Column> pick(
      Optional<Column> named,
      List<Column> free,
      List<Column> taken,
      List<Predicate<Column>> tests) {
    return named
        .map(List::of)
        .orElseGet(
            () ->
                tests.stream()
                    .map(
                        test ->
                            free.stream()
                                .filter(test)
                                .filter(column -> !taken.equals(List.of(column)))
                                .toList())
                    .filter(found -> !found.isEmpty())
                    .findFirst()
                    .orElse(List.of()));
  }

  private static Predicate<Column> is(Pattern names) {
    return column -> names.matcher(column.name()).matches();
  }

  private static List<String> readings(List<List<Column>> roles) {
    return roles.get(0).stream()
        .flatMap(
            sample ->
                roles.get(1).stream()
                    .flatMap(
                        node ->
                            roles.get(2).stream()
                                .filter(
                                    value -> Stream.of(sample, node, value).distinct().count() == 3)
                                .map(
                                    value ->
                                        "--sample-column "
                                            + Words.quote(sample.name())
                                            + " --node-column "
                                            + Words.quote(node.name())
                                            + " --value-column "
                                            + Words.quote(value.name()))))
        .limit(8)
        .toList();
  }
}
