package dev.edgewise.jobs.context;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.dataset.Selection;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Opens the tables and outputs that options name, and records which files were read. */
public final class Sources {
  private final Storage storage;
  private final Journal journal;
  private final Map<String, SourceTable> provided = new HashMap<>();
  private final Map<String, Manifest> providedOutputs = new HashMap<>();
  private final Map<Path, Function<String, SourceTable>> providedTables = new HashMap<>();
  private final Map<TableName, List<FileStatus>> kept = new HashMap<>();
  private final Map<Object, Object> remembered = new HashMap<>();
  private final Set<String> paths = new LinkedHashSet<>();
  private final Set<TableName> texts = new HashSet<>();
  private final Snapshots snapshots;
  private Reading reading;
  private boolean workbookRead;

  /** {@code spark} is asked for its engine only if Spark SQL must read a table. */
  public Sources(Storage storage, Reading reading, Journal journal, Journal.Work<Engine> spark) {
    snapshots = new Snapshots(storage, journal, spark);
    this.storage = storage;
    this.reading = reading;
    this.journal = journal;
  }

  /** Lets a name stand for a program's own table. */
  public void provide(String name, SourceTable table) {
    provided.put(name, table);
  }

  /** Lets a name stand for an output whose tables a program holds. */
  public void provide(String name, Manifest manifest, Function<String, SourceTable> tables) {
    providedOutputs.put(name, manifest);
    providedTables.put(manifest.folder(), tables);
  }

  /** Changes how tables are read from now on. */
  public void readAs(Reading other) {
    reading = other;
  }

  public Reading reading() {
    return reading;
  }

  public Snapshots snapshots() {
    return snapshots;
  }

  /** Leaves out a table's other files from now on. */
  public void keepOnly(TableName name, List<FileStatus> files) {
    kept.put(name, files);
  }

  public Storage storage() {
    return storage;
  }

  /**
   * Whether a name stands for files that Edgewise finds, and not for what a program holds or Spark
   * finds.
   */
  public boolean isStored(TableName name) {
    return !provided.containsKey(name.text())
        && !providedOutputs.containsKey(name.text())
        && !snapshots.query(name).isSparks();
  }

  /** Whether Spark SQL reads the rows. */
  public boolean needsSpark(TableName name) throws IOException {
    return snapshots.isSelected(name)
        || (manifest(name).isEmpty()
            && new InputFiles(path(name), listed(name), null).sparkFormat().isPresent());
  }

  /**
   * The rows of a name that Spark SQL selects. If it is an output, they are of its table of a name.
   */
  public Selection selection(TableName name, String own) throws IOException {
    paths.add(snapshots.describe(name));
    if (!isStored(name)) {
      return snapshots.ofSource(name);
    }
    InputFiles files = files(name, own);
    return files.sparkFormat().isPresent()
        ? snapshots.ofFiles(name, files)
        : snapshots.within(name, reading, () -> whole(name, own));
  }

  public Path path(TableName name) throws IOException {
    return storage.resolve(name.flag(), name.text());
  }

  /** The manifest, if the name is that of an output of Edgewise. */
  public Optional<Manifest> manifest(TableName name) throws IOException {
    return isStored(name)
        ? Manifest.find(storage, path(name))
        : Optional.ofNullable(providedOutputs.get(name.text()));
  }

  /** Refuses an output that was replaced while it was read. */
  public void checkCurrent(Manifest output) throws IOException {
    if (!providedTables.containsKey(output.folder())) {
      output.checkCurrent(storage);
    }
  }

  /** A user's table. */
  public SourceTable table(TableName name) throws IOException {
    return snapshots.isSelected(name) ? selection(name, "signals").table() : open(name, false);
  }

  /**
   * The same, or if the name is that of an output, its table of a name. The table {@code events}
   * may also be NetInf text.
   */
  public SourceTable table(TableName name, String own) throws IOException {
    return snapshots.isSelected(name) ? selection(name, own).table() : whole(name, own);
  }

  private SourceTable whole(TableName name, String own) throws IOException {
    Optional<Manifest> output = manifest(name);
    if (output.isPresent() && kept.containsKey(name)) {
      return noted(
          name, opened(new InputFiles(path(name), kept.get(name), null), Reading.OWN, false));
    }
    return output.isPresent()
        ? noted(name, table(output.get(), own))
        : open(name, own.equals("events"));
  }

  /** A table of an output. */
  public SourceTable table(Manifest output, String name) throws IOException {
    Function<String, SourceTable> held = providedTables.get(output.folder());
    Path path = output.table(name);
    return held != null
        ? held.apply(name)
        : opened(InputFiles.ofOutput(storage, path), Reading.OWN, false);
  }

  /** The texts of a column of an output's table. */
  public List<String> column(Manifest output, String table, String column) throws IOException {
    SourceTable opened = table(output, table);
    List<String> texts = new ArrayList<>();
    try (Rows rows =
        opened.read(
            new Projection(List.of(), List.of(opened.require(column, "as an output should"))))) {
      while (rows.next()) {
        texts.add(rows.text(0));
      }
    }
    return texts;
  }

  /** A user's table of edges, or those of a result or a simulation. */
  public SourceTable edges(TableName name) throws IOException {
    Optional<Manifest> output = manifest(name);
    if (output.isPresent()) {
      return noted(name, table(output.get(), output.get().has("truth") ? "truth" : "edges"));
    }
    SourceTable table = table(name);
    EdgeList.checkWeights(table, journal);
    return table;
  }

  /**
   * The files that {@link #table(TableName, String)} would read, were all kept, as they are now. A
   * Delta table stays at the version that was first seen.
   */
  public InputFiles files(TableName name, String own) throws IOException {
    Optional<Manifest> output = manifest(name);
    if (output.isPresent()) {
      return InputFiles.ofOutput(storage, output.get().table(own));
    }
    return snapshots.files(name);
  }

  /** All files at a name, as they were when first asked for; none if nothing is there. */
  public List<FileStatus> listed(TableName name) throws IOException {
    return once(
        name,
        () ->
            Listing.matches(storage, path(name)).isEmpty()
                ? List.of()
                : (manifest(name).isPresent()
                        ? InputFiles.ofOutput(storage, path(name))
                        : snapshots.files(name))
                    .files());
  }

  /**
   * A checksum of the rows of one of Spark's sources, or of the names, sizes and times of a name's
   * files. Stored moments count by their contents, since an update without new rows writes them
   * again.
   */
  public String checksum(TableName name) throws IOException {
    if (snapshots.query(name).isSparks()) {
      return snapshots.ofSource(name).table().checksum();
    }
    boolean moments =
        !listed(name).isEmpty()
            && manifest(name).filter(found -> found.is(Manifest.Kind.MOMENTS)).isPresent();
    List<String> marks = new ArrayList<>();
    for (FileStatus file : listed(name)) {
      String shown = Storage.display(file.getPath());
      if (!moments) {
        marks.add(shown + " " + file.getLen() + " " + file.getModificationTime());
      } else if (shown.endsWith(".bin")) {
        marks.add(shown + " " + Checksum.of(storage, file.getPath(), 0, file.getLen()));
      }
    }
    snapshots.version(name).ifPresent(version -> marks.add("version " + version));
    return Checksum.of(String.join("\n", marks));
  }

  /** What was read under a key before, so that many fits read a small table once. */
  @SuppressWarnings("unchecked") // Equal keys come from the same reader.
  public <T> T once(Object key, Journal.Work<T> work) throws IOException {
    Object known = remembered.get(key);
    if (known == null) {
      known = work.run();
      remembered.put(key, known);
    }
    return (T) known;
  }

  /** Records a file that was read otherwise. */
  public void record(Path file) {
    paths.add(Storage.display(file));
  }

  public List<String> pathsRead() {
    return List.copyOf(paths);
  }

  /**
   * Whether what was opened under a name was anything but text or a workbook, so that Parquet suits
   * results from it.
   */
  public boolean isTyped(TableName name) {
    return !texts.contains(name);
  }

  /** Whether a sheet was named, though no table was a workbook. */
  public boolean hasIdleSheet() {
    return reading.sheet() != null && !workbookRead;
  }

  /** All that decides which rows a table has. */
  Object stateOf(TableName name) throws IOException {
    return List.of(checksum(name), reading, kept.getOrDefault(name, List.of()));
  }

  private SourceTable open(TableName name, boolean events) throws IOException {
    SourceTable held = provided.get(name.text());
    if (held != null) {
      return held;
    }
    if (!isStored(name)) {
      throw new Refusal(name.flag() + " takes a table, and not a result. Give one of its tables.");
    }
    InputFiles all = snapshots.files(name);
    InputFiles files = all.only(kept.getOrDefault(name, all.files()));
    if (files.files().isEmpty()) {
      return SourceTable.ofNames(Storage.display(files.path()), List.of());
    }
    if (files.sparkFormat().isPresent()) {
      files.files().forEach(file -> record(file.getPath()));
      return snapshots.ofFiles(name, files).table();
    }
    return noted(name, opened(files, reading, events));
  }

  private SourceTable noted(TableName name, SourceTable table) {
    if (!table.isTyped()) {
      texts.add(name);
    }
    return table;
  }

  private SourceTable opened(InputFiles files, Reading as, boolean events) throws IOException {
    FileTable table = FileTable.open(storage, files, as, events, journal);
    paths.addAll(table.paths());
    workbookRead |= table.hasSheets();
    return table;
  }
}
