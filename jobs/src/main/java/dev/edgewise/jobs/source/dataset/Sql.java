package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** The session, the quoting of names, and the wording of Spark SQL's failures. */
final class Sql {
  private static final Pattern PART =
      Pattern.compile("\\G(?:`((?:[^`]|``)++)`|([^.`]++))(?:\\.(?!$)|$)");

  /** What a task says of rows that it cannot read or cast. */
  private static final Pattern BAD_ROWS =
      Pattern.compile(
          "(?s).*(MALFORMED_RECORD|Malformed|CAST_INVALID|CAST_OVERFLOW|DIVIDE_BY_ZERO|FAILED_READ_FILE|CANNOT_READ_FILE|CANNOT_PARSE).*");

  private Sql() {}

  /** The running session, or else a new one, on Hive's catalog where Spark has that. */
  static SparkSession session(Engine engine) {
    engine.resources();
    SparkSession.Builder builder = SparkSession.builder();
    boolean hive =
        SparkSession.class
                .getClassLoader()
                .getResource("org/apache/hadoop/hive/conf/HiveConf.class")
            != null;
    return (hive && System.getProperty("spark.sql.catalogImplementation") == null
            ? builder.enableHiveSupport()
            : builder)
        .getOrCreate();
  }

  /**
   * A name such as {@code catalog.database.table} with each part quoted, and a suffix on the last.
   */
  static String table(String flag, String name, String suffix) {
    List<MatchResult> parts = PART.matcher(name).results().toList();
    Refusal.checkRange(
        !parts.isEmpty() && parts.get(parts.size() - 1).end() == name.length(),
        flag,
        "a name such as sales.prices, with backticks around a part that has a point",
        Words.quote(name));
    return IntStream.range(0, parts.size())
        .mapToObj(
            k ->
                quoted(
                    (parts.get(k).group(1) == null
                            ? parts.get(k).group(2)
                            : parts.get(k).group(1).replace("``", "`"))
                        + (k == parts.size() - 1 ? suffix : "")))
        .collect(Collectors.joining("."));
  }

  static String quoted(String name) {
    return "`" + name.replace("`", "``") + "`";
  }

  static org.apache.spark.sql.Column column(String name) {
    return functions.col(quoted(name));
  }

  /**
   * Runs work, and turns what is wrong with a name, a query, a connection or the rows into a
   * refusal that begins with some words.
   */
  static <T> T guarded(String lead, Journal.Work<T> work) throws IOException {
    try {
      return work.run();
    } catch (Exception failure) {
      // Scala throws checked exceptions undeclared.
      List<Throwable> causes = Refusal.causes(failure);
      Optional<Throwable> known =
          causes.stream().filter(Sql::isUsers).reduce((outer, inner) -> outer);
      if (known.isEmpty() || causes.stream().anyMatch(Refusal.class::isInstance)) {
        throw failure;
      }
      String message =
          String.valueOf(known.get().getMessage())
              .strip()
              .lines()
              .findFirst()
              .orElse("")
              .replaceFirst(";? ?SQLSTATE.*", "");
      boolean absent =
          known.get() instanceof ClassNotFoundException
              || message.matches("(?i).*(no suitable driver|failed to find).*");
      throw new Refusal(
          lead
              + ": "
              + message.replaceFirst("\\.?$", ".")
              + (absent ? " Add its jar to spark-submit's --jars, or to EDGEWISE_JARS." : ""),
          failure);
    }
  }

  private static boolean isUsers(Throwable cause) {
    return cause instanceof org.apache.spark.sql.AnalysisException
        || cause instanceof java.sql.SQLException
        || cause instanceof ClassNotFoundException
        || cause instanceof IllegalArgumentException
        || cause
            .getClass()
            .getSimpleName()
            .matches(
                "NoSuch(Table|Namespace)Exception|FileFormatException|InvalidAvroMagicException")
        || BAD_ROWS
            .matcher(
                String.valueOf(cause.getMessage())
                    .lines()
                    .findFirst()
                    .orElse("")
                    .replaceFirst("^Job aborted.*", ""))
            .matches();
  }
}
