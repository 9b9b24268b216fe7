package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SharedScan;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads slices of a table's files, on the driver or in a task.
 *
 * @param fields the stored columns that every file must have
 * @param withEmpty whether a text file's rows of empty cells count
 */
record SliceReader(
    Storage storage,
    List<String> fields,
    Conventions conventions,
    FolderColumns folders,
    boolean withEmpty)
    implements Serializable {
  /** A file, which may be one of a Delta table. */
  static TableFile open(
      Storage storage, FileSlice slice, Conventions conventions, @Nullable DeltaTable delta)
      throws IOException {
    return delta != null
        ? delta.open(storage, slice, conventions)
        : Formats.open(storage, slice, conventions);
  }

  SliceReader countingEmptyRows(boolean counted) {
    return new SliceReader(storage, fields, conventions, folders, counted);
  }

  Scan scan(List<List<FileSlice>> parts) {
    return new SharedScan(
        parts.size(),
        (part, projection) ->
            Rows.concat(
                parts.get(part).stream()
                    .<Part>map(slice -> () -> read(slice, projection))
                    .toList()));
  }

  private Rows read(FileSlice slice, Projection projection) throws IOException {
    TableFile file = open(storage, slice, conventions, folders.delta());
    checkFields(slice, file.fields());
    return folders.rows(file, slice, projection, withEmpty);
  }

  private void checkFields(FileSlice slice, List<String> found) {
    Set<String> extra = new LinkedHashSet<>(found);
    if (extra.size() < found.size()) {
      throw new Refusal(
          slice.display()
              + " repeats a column name. Its header must give each column a name of its own.");
    }
    List<String> lacking = fields.stream().filter(field -> !extra.remove(field)).toList();
    if (!lacking.isEmpty() || !extra.isEmpty()) {
      throw new Refusal(
          slice.display()
              + " does not have the columns of the input's first file:"
              + (lacking.isEmpty() ? "" : " it lacks " + Words.names(lacking) + ".")
              + (extra.isEmpty() ? "" : " it adds " + Words.names(extra) + ".")
              + " Give all files the same columns, or pick the files with a glob.");
    }
  }
}
