package dev.edgewise.jobs.source.dataset;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a user has asked Spark SQL for. It loads nothing of Spark.
 *
 * @param format of a Spark source; null for a table, a query, or files that Edgewise reads itself
 * @param listed the columns that are nodes; empty for all
 * @param excluded those that are not
 * @param mentioned the values of all other options, among which are the columns that have a role
 */
public record Query(
    @Nullable String table,
    @Nullable String sql,
    @Nullable String format,
    Map<String, String> options,
    @Nullable String where,
    List<String> listed,
    List<String> excluded,
    Set<String> mentioned) {
  public static final Query NONE =
      new Query(null, null, null, Map.of(), null, List.of(), List.of(), Set.of());

  /** The option that asks for an earlier version, in Spark's spelling. */
  static final String VERSION = "versionAsOf";

  /** Whether a source of Spark's reads the rows. Delta's is used only if its jar is there. */
  public boolean isSparks() {
    return table != null
        || sql != null
        || (format != null && (!format.equals("delta") || hasDeltaConnector()));
  }

  /** The same for files of a format. */
  public Query as(String other) {
    return new Query(null, null, other, options, where, listed, excluded, mentioned);
  }

  /** The version that was asked for, if any. */
  public @Nullable Long version() {
    String given = option(VERSION);
    Refusal.checkRange(
        given == null || given.matches("-?\\d{1,19}"),
        VERSION,
        "a whole number",
        String.valueOf(given));
    return given == null ? null : Long.valueOf(given);
  }

  /** Spark matches keys whatever their case. */
  @Nullable String option(String key) {
    return options.entrySet().stream()
        .filter(one -> one.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  /**
   * Of a table's fields, those whose values the run reads. A listed name that is none keeps all.
   */
  Set<String> needed(List<String> fields) {
    Set<String> roles = keys(mentioned);
    Set<String> nodes = keys(listed);
    Set<String> others = keys(excluded);
    boolean narrow = !nodes.isEmpty() && keys(fields).containsAll(nodes);
    return fields.stream()
        .filter(
            field -> {
              String key = Column.key(field);
              // An outside input is named by a prefix and its node.
              return roles.contains(key)
                  || (!others.contains(key)
                      && (!narrow
                          || nodes.contains(key)
                          || roles.stream()
                              .anyMatch(
                                  prefix ->
                                      key.startsWith(prefix)
                                          && nodes.contains(key.substring(prefix.length())))));
            })
        .collect(Collectors.toSet());
  }

  private static Set<String> keys(Collection<String> names) {
    return names.stream().map(Column::key).collect(Collectors.toSet());
  }

  private static boolean hasDeltaConnector() {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource("io/delta/tables/DeltaTable.class")
        != null;
  }
}
