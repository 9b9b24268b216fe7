package dev.edgewise.jobs.context;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.dataset.Query;
import dev.edgewise.jobs.source.dataset.Selection;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.source.lake.TableFolder;
import dev.edgewise.jobs.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Keeps a run to one state of each input that can change under it: the version of a Delta table
 * that was first seen, or the rows that Spark SQL gave when it was first asked.
 */
public final class Snapshots implements Closeable {
  private final Storage storage;
  private final Journal journal;
  private final Journal.Work<Engine> spark;
  private final Map<TableName, Query> queries = new HashMap<>();
  private final Map<TableName, InputFiles> deltas = new HashMap<>();
  private final Map<Object, Selection> held = new HashMap<>();
  private final Map<String, Map<String, Object>> facts = new LinkedHashMap<>();

  Snapshots(Storage storage, Journal journal, Journal.Work<Engine> spark) {
    this.storage = storage;
    this.journal = journal;
    this.spark = spark;
  }

  /** Whether a name is a path, and not a table's or a query. */
  public static boolean hasPath(TableName name) {
    return !name.flag().matches("--(table|sql|input-format)");
  }

  /** Says which rows a name stands for. */
  public void ask(TableName name, Query query) {
    queries.put(name, query);
  }

  /** Whether Spark SQL chooses the rows, so that they are not those of whole files. */
  public boolean isSelected(TableName name) {
    return query(name).isSparks() || query(name).where() != null;
  }

  /** What a name that {@link #isSelected} stands for, with its condition and without passwords. */
  public String describe(TableName name) throws IOException {
    Query query = query(name);
    return Secrets.hide(
        (hasPath(name) ? Storage.display(path(name)) : name.text())
            + query.options().entrySet().stream()
                .map(option -> " " + Secrets.hideSetting(option.toString()))
                .collect(Collectors.joining())
            + (query.where() == null ? "" : " where " + query.where()));
  }

  /** For each, what tells it from other states of its input. */
  public List<Map<String, Object>> facts() {
    return List.copyOf(facts.values());
  }

  /** Frees the rows that Spark holds. */
  @Override
  public void close() {
    held.values().forEach(Selection::close);
  }

  Query query(TableName name) {
    return queries.getOrDefault(name, Query.NONE);
  }

  /** The version of the Delta table at a name whose files have been found. */
  Optional<Long> version(TableName name) {
    return Optional.ofNullable(deltas.get(name)).map(InputFiles::delta).map(DeltaTable::version);
  }

  /** The files at a name as they are now, unless they are a Delta table's. */
  InputFiles files(TableName name) throws IOException {
    InputFiles first = deltas.get(name);
    if (first != null) {
      return first;
    }
    Query query = query(name);
    Refusal.checkApplies(hasPath(name), "--input-format " + name.text(), "a path in --input");
    InputFiles found = InputFiles.find(storage, path(name), query.version());
    DeltaTable delta = found.delta();
    if (delta == null && query.format() != null) {
      throw new Refusal(
          Storage.display(found.path())
              + " is no Delta table, since it has no _delta_log. Leave --input-format out.");
    }
    boolean takesOptions =
        delta != null
            ? query.options().size() == 1 && query.version() != null
            : found.sparkFormat().isPresent();
    Refusal.checkApplies(
        query.options().isEmpty() || takesOptions,
        "--input-option",
        "a source of Spark's, with --input-format; a Delta folder takes versionAsOf");
    if (delta != null) {
      deltas.put(name, found);
      note(Storage.display(found.path()), "version", delta.version());
      journal.notice(
          "version "
              + delta.version()
              + " of the Delta table "
              + Storage.display(new Path(delta.root()))
              + " is read.");
    }
    return found;
  }

  /** What a table, a query or a named format gives. */
  Selection ofSource(TableName name) throws IOException {
    Query query = query(name);
    if (!hasPath(name)) {
      String shown =
          query.table() != null
              ? "the table " + Words.quote(name.text())
              : query.sql() != null ? "the query" : "the " + name.text() + " source";
      return once(name, List.of(), () -> Selection.of(shown, query, null, spark.run()));
    }
    Path path = path(name);
    String format = Objects.requireNonNull(query.format());
    boolean stored = storage.exists(path);
    return once(
        name,
        List.of(),
        () ->
            format.matches("json|orc|avro|csv|parquet")
                ? Selection.ofFiles(query, path, plainFiles(path), storage, spark.run())
                : Selection.of(
                    stored ? Storage.display(path) : name.text(),
                    query,
                    stored ? path.toString() : name.text(),
                    spark.run()));
  }

  /** Some of a name's files, in a format that only Spark reads. */
  Selection ofFiles(TableName name, InputFiles found) throws IOException {
    Query query = query(name).as(found.sparkFormat().orElseThrow());
    return once(
        name,
        found.files(),
        () -> Selection.ofFiles(query, found.path(), found.files(), storage, spark.run()));
  }

  /** The rows of a name's whole table that meet its condition. */
  Selection within(TableName name, Reading reading, Journal.Work<SourceTable> table)
      throws IOException {
    return once(name, reading, () -> Selection.within(table.run(), query(name), spark.run()));
  }

  /** They are found as always, so that no table's log is passed over. */
  private List<FileStatus> plainFiles(Path path) throws IOException {
    InputFiles found = InputFiles.find(storage, path, null);
    DeltaTable delta = found.delta();
    if (delta != null) {
      throw new TableFolder(TableFolder.Kind.DELTA, new Path(delta.root())).refusal(path);
    }
    return found.files();
  }

  private Selection once(TableName name, Object more, Journal.Work<Selection> work)
      throws IOException {
    Object key = List.of(name, query(name), more);
    Selection rows = held.get(key);
    if (rows == null) {
      rows = journal.stage("read", work);
      held.put(key, rows);
      note(describe(name), "rows", (long) rows.table().estimatedRows());
      note(describe(name), "checksum", rows.table().checksum());
      if (!rows.version().isEmpty()) {
        note(describe(name), "version", Long.valueOf(rows.version()));
      }
    }
    return rows;
  }

  private void note(String input, String key, Object value) {
    facts
        .computeIfAbsent(input, name -> new LinkedHashMap<>(Map.of("input", name)))
        .put(key, value);
  }

  private Path path(TableName name) throws IOException {
    return storage.resolve(name.flag(), name.text());
  }
}
