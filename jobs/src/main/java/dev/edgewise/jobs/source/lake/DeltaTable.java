package dev.edgewise.jobs.source.lake;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.parquet.ParquetFile;
import dev.edgewise.jobs.storage.Storage;
import io.delta.kernel.Snapshot;
import io.delta.kernel.Table;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.data.Row;
import io.delta.kernel.defaults.engine.DefaultEngine;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.actions.DeletionVectorDescriptor;
import io.delta.kernel.internal.deletionvectors.DeletionVectorUtils;
import io.delta.kernel.internal.util.ColumnMapping;
import io.delta.kernel.types.StructField;
import io.delta.kernel.utils.CloseableIterator;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One version of a Delta table. Delta Kernel replays the log, and the Parquet reader decodes the
 * files.
 *
 * @param fields those that the files store
 * @param files by path, in the order of their partitions and then of their commits
 */
public record DeltaTable(
    String root,
    long version,
    List<DeltaTable.Field> fields,
    List<String> partitions,
    Map<String, DeltaTable.Entry> files)
    implements Serializable {
  /** A column, with the name under which files store it. */
  record Field(String name, String stored, Column.Kind kind) implements Serializable {}

  /** A file of the version. */
  public record Entry(
      long length, long modified, Map<String, String> partition, @Nullable Deletions deletions)
      implements Serializable {}

  /** Where a file's deletion vector is. An offset of -1 is none. */
  public record Deletions(String type, String place, int offset, int bytes, long count)
      implements Serializable {}

  /** The given version, or else the latest. */
  public static DeltaTable read(Storage storage, Path root, @Nullable Long version)
      throws IOException {
    try {
      Engine engine = DefaultEngine.create(storage.configuration());
      Table table = Table.forPath(engine, root.toString());
      Snapshot snapshot =
          version == null
              ? table.getLatestSnapshot(engine)
              : table.getSnapshotAsOfVersion(engine, version);
      List<String> partitions = snapshot.getPartitionColumnNames();
      Map<String, String> partitionNames = new HashMap<>();
      List<Field> fields = new ArrayList<>();
      for (StructField field : snapshot.getSchema().fields()) {
        String stored =
            Objects.requireNonNullElse(
                field.getMetadata().getString(ColumnMapping.COLUMN_MAPPING_PHYSICAL_NAME_KEY),
                field.getName());
        if (partitions.contains(field.getName())) {
          partitionNames.put(stored, field.getName());
        } else {
          fields.add(new Field(field.getName(), stored, kind(field)));
        }
      }
      return new DeltaTable(
          table.getPath(engine),
          snapshot.getVersion(),
          fields,
          List.copyOf(partitions),
          files(engine, snapshot, partitionNames));
    } catch (RuntimeException e) {
      throw new Refusal(
          "cannot read the log of the Delta table "
              + Storage.display(root)
              + ": "
              + String.valueOf(e.getMessage()).lines().findFirst().orElse("")
              + " If it is whole, read it through Delta's own connector, with --input-format"
              + " delta.",
          e);
    }
  }

  /** The files at or below some paths; all if one of them is the table's folder. */
  public List<FileStatus> filesWithin(List<Path> paths) throws IOException {
    List<Path> real = new ArrayList<>();
    for (Path path : paths) {
      real.add(Storage.real(path));
    }
    boolean whole = real.contains(Storage.real(new Path(root)));
    List<FileStatus> found = new ArrayList<>();
    files.forEach(
        (name, entry) -> {
          Path file = new Path(name);
          if (whole
              || Stream.concat(paths.stream(), real.stream())
                  .anyMatch(path -> TableFolder.isWithin(file, path))) {
            found.add(new FileStatus(entry.length, false, 1, 0, entry.modified, file));
          }
        });
    return found;
  }

  public Entry entry(Path file) {
    return Objects.requireNonNull(files.get(file.toString()));
  }

  /** One of its files, with the table's columns and without its deleted rows. */
  public TableFile open(Storage storage, FileSlice slice, Conventions conventions)
      throws IOException {
    return new DeltaFile(this, storage, slice, new ParquetFile(storage, slice, conventions));
  }

  /** Which positions of a file are deleted. */
  LongPredicate deleted(Storage storage, Path file) {
    Deletions own = entry(file).deletions;
    if (own == null) {
      return row -> false;
    }
    try {
      DeletionVectorDescriptor vector =
          new DeletionVectorDescriptor(
              own.type,
              own.place,
              Optional.of(own.offset).filter(at -> at >= 0),
              own.bytes,
              own.count);
      return DeletionVectorUtils.loadNewDvAndBitmap(
                  DefaultEngine.create(storage.configuration()), root, vector)
              ._2
          ::contains;
    } catch (RuntimeException e) {
      throw new Refusal(
          "the deletion vector of "
              + Storage.display(file)
              + " is missing or damaged. Copy the whole table again.",
          e);
    }
  }

  private static Column.Kind kind(StructField field) {
    String type = field.getDataType().toString();
    return type.equals("boolean")
        ? Column.Kind.BOOLEAN
        : type.matches("(?i)byte|short|integer|long|float|double|decimal.*")
            ? Column.Kind.NUMBER
            : Column.Kind.TEXT;
  }

  /** The log is replayed from its end, a commit at a time. */
  private static Map<String, Entry> files(
      Engine engine, Snapshot snapshot, Map<String, String> partitionNames) throws IOException {
    Deque<Map<String, Entry>> commits = new ArrayDeque<>();
    try (CloseableIterator<FilteredColumnarBatch> batches =
        snapshot.getScanBuilder().build().getScanFiles(engine)) {
      while (batches.hasNext()) {
        Map<String, Entry> added = new TreeMap<>();
        try (CloseableIterator<Row> rows = batches.next().getRows()) {
          rows.forEachRemaining(
              row ->
                  added.put(
                      new Path(InternalScanFileUtils.getAddFileStatus(row).getPath()).toString(),
                      entry(row, partitionNames)));
        }
        commits.addFirst(added);
      }
    }
    Map<String, Entry> files = new LinkedHashMap<>();
    commits.stream()
        .flatMap(commit -> commit.entrySet().stream())
        .sorted(
            Comparator.comparing(
                file ->
                    snapshot.getPartitionColumnNames().stream()
                        .map(file.getValue().partition::get)
                        .toList()
                        .toString()))
        .forEach(file -> files.put(file.getKey(), file.getValue()));
    return files;
  }

  private static Entry entry(Row row, Map<String, String> partitionNames) {
    Map<String, String> values = InternalScanFileUtils.getPartitionValues(row);
    Map<String, String> partition = new HashMap<>();
    partitionNames.forEach(
        (stored, name) -> partition.put(name, Objects.requireNonNullElse(values.get(stored), "")));
    DeletionVectorDescriptor vector = InternalScanFileUtils.getDeletionVectorDescriptorFromRow(row);
    return new Entry(
        InternalScanFileUtils.getAddFileStatus(row).getSize(),
        InternalScanFileUtils.getAddFileStatus(row).getModificationTime(),
        partition,
        vector == null
            ? null
            : new Deletions(
                vector.getStorageType(),
                vector.getPathOrInlineDv(),
                vector.getOffset().orElse(-1),
                vector.getSizeInBytes(),
                vector.getCardinality()));
  }
}
