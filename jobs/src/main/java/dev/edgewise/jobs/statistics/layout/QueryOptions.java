package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.dataset.Query;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How Spark SQL reads the input, where it does. */
public record QueryOptions(
    @Option(
            label = "NAME",
            settles = "the input",
            replaces = "input",
            help = "A table or view of Spark's catalog, in place of --input.")
        @Nullable String table,
    @Option(
            label = "QUERY",
            settles = "the input",
            replaces = "input",
            help = "A query in Spark SQL, in place of --input.")
        @Nullable String sql,
    @Option(
            label = "FORMAT",
            replaces = "input",
            help =
                "A Spark source, such as delta, iceberg, orc, avro, json or jdbc. Default:"
                    + " detected.")
        @Nullable String inputFormat,
    @Option(
            label = "KEY=VALUE",
            commas = false,
            secret = true,
            help = "An option of that source. Repeat it for more. Passwords are never recorded.")
        List<String> inputOption,
    @Option(label = "CONDITION", help = "Read only the rows that meet this condition in Spark SQL.")
        @Nullable String where) {
  public QueryOptions {
    Refusal.checkWithout(
        inputFormat == null || (table == null && sql == null),
        "--input-format",
        table != null ? "--table" : "--sql");
    Refusal.checkWithout(inputOption.isEmpty() || sql == null, "--input-option", "--sql");
    if (!inputOption.stream().allMatch(option -> option.indexOf('=') > 0)) {
      throw new Refusal("--input-option takes KEY=VALUE, such as dbtable=prices.");
    }
  }

  /** The name of the input: the path that was given, unless one of these stands in its place. */
  TableName name(@Nullable TableName path) {
    if (table != null || sql != null) {
      return table != null
          ? new TableName("--table", table)
          : new TableName("--sql", String.valueOf(sql));
    }
    return path != null
        ? path
        : new TableName("--input-format", Objects.requireNonNullElse(inputFormat, ""));
  }

  /** What these ask for, with the columns that the other options need. */
  public Query query(OptionValues values) {
    Map<String, String> options = new TreeMap<>();
    inputOption.forEach(option -> options.put(option.split("=", 2)[0], option.split("=", 2)[1]));
    String format =
        inputFormat == null
            ? null
            : inputFormat.strip().toLowerCase(Locale.ROOT).replaceFirst("^(jsonl|ndjson)$", "json");
    Optional<NodeOptions> nodes = values.find(NodeOptions.class).filter(NodeOptions::hasSampleRows);
    Set<String> mentioned = new HashSet<>();
    values
        .spelled()
        .forEach(
            (name, value) -> {
              if (!name.matches("columns|exclude")) {
                (value instanceof List<?> items ? items.stream() : Stream.ofNullable(value))
                    .filter(String.class::isInstance)
                    .forEach(text -> mentioned.add(text.toString().replace("\\,", ",")));
              }
            });
    return new Query(
        table,
        sql,
        // Edgewise's own reader of text is stricter than Spark's, which is left for its options.
        format != null && format.matches("csv|tsv|xlsx") && options.isEmpty() ? null : format,
        options,
        where,
        nodes.map(NodeOptions::columns).orElse(List.of()),
        nodes.map(NodeOptions::exclude).orElse(List.of()),
        mentioned);
  }
}
