package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.Duplicates;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.NumberStyle;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/**
 * A table in one or more files, which are matched by column name.
 *
 * <p>Only the first file with rows is opened here. It decides the columns, their kinds and their
 * spelling, and each task holds its own files against them.
 */
public record FileTable(
    String name,
    List<Column> columns,
    double estimatedRows,
    TableFile.Format format,
    List<FileSlice> files,
    SliceReader reader)
    implements SourceTable, Serializable {
  /** With {@code events}, a file may also be NetInf text. The journal is told what was detected. */
  public static FileTable open(
      Storage storage, Path path, Reading reading, boolean events, Journal journal)
      throws IOException {
    return open(storage, InputFiles.find(storage, path, null), reading, events, journal);
  }

  /** The same for files that have been found, of which there is at least one. */
  public static FileTable open(
      Storage storage, InputFiles input, Reading reading, boolean events, Journal journal)
      throws IOException {
    Path path = input.path();
    DeltaTable delta = input.delta();
    List<FileSlice> files = input.files().stream().map(FileSlice::whole).toList();
    Conventions given = Conventions.of(reading, events);
    int first = 0;
    TableFile file = SliceReader.open(storage, files.get(0), given, delta);
    while (file.estimatedRows() == 0 && first + 1 < files.size()) {
      file = SliceReader.open(storage, files.get(++first), given, delta);
    }
    TableFile.Survey survey = file.survey(journal);
    Column.checkDistinct(
        survey.columns(),
        files.get(first).display(),
        file.format() == TableFile.Format.TYPED ? "" : Duplicates.REMEDY);
    FolderColumns folders =
        delta != null
            ? new FolderColumns(delta.partitions(), 0, delta)
            : FolderColumns.of(path, files, file.fields());
    return new FileTable(
        Storage.display(path),
        Stream.concat(
                survey.columns().stream(),
                folders.keys().stream().map(key -> Column.scalar(key, Column.Kind.FOLDER)))
            .toList(),
        file.estimatedRows()
            * files.stream().mapToLong(FileSlice::length).sum()
            / files.get(first).length(),
        file.format(),
        files,
        new SliceReader(storage, file.fields(), survey.conventions(), folders, false));
  }

  @Override
  public SourceTable with(UnaryOperator<Column> change) {
    return new FileTable(
        name, columns.stream().map(change).toList(), estimatedRows, format, files, reader);
  }

  @Override
  public SourceTable byPosition() {
    boolean unlabelled =
        columns.stream()
            .allMatch(column -> column.isNumeric() || column.kind() == Column.Kind.FOLDER);
    return new FileTable(
        name, columns, estimatedRows, format, files, reader.countingEmptyRows(unlabelled));
  }

  @Override
  public Reading reading() {
    return reader.conventions().reading();
  }

  @Override
  public NumberStyle numberStyle(Column column) {
    return reader.conventions().style(column);
  }

  @Override
  public boolean isTyped() {
    return format == TableFile.Format.TYPED || isTurned();
  }

  @Override
  public boolean isTurned() {
    return format == TableFile.Format.TURNED;
  }

  @Override
  public void checkOrder(Journal journal) {
    if (reader.folders().delta() != null && files.size() > 1) {
      journal.warn(
          "the rows of "
              + name
              + " are taken in the order of their partitions and commits, which Delta does not keep"
              + " when it rewrites files. Add --time-column.");
    }
  }

  /** Whether the first file is of a kind that has parts for --sheet to choose among. */
  public boolean hasSheets() {
    return format == TableFile.Format.WORKBOOK
        || files.get(0).file().matches("(?is).*\\.(zip|npz|h5ad|h5)");
  }

  @Override
  public long bytes() {
    return files.stream().mapToLong(FileSlice::length).sum();
  }

  @Override
  public List<String> paths() {
    return files.stream().map(FileSlice::display).distinct().toList();
  }

  @Override
  public Scan scan(int mostParts) {
    return reader.scan(parts(mostParts));
  }

  @Override
  public Scan scanByFile(int parts) {
    return reader.scan(parts(parts).stream().flatMap(List::stream).map(List::of).toList());
  }

  /** Cuts the table into at most {@code count} consecutive parts of equal bytes. */
  private List<List<FileSlice>> parts(int count) {
    long span = (bytes() + count - 1) / count;
    List<List<FileSlice>> parts = new ArrayList<>();
    long room = 0;
    for (FileSlice file : files) {
      for (long start = 0; start < file.length(); ) {
        if (room == 0) {
          parts.add(new ArrayList<>());
          room = span;
        }
        long end = Math.min(file.length(), start + room);
        parts
            .get(parts.size() - 1)
            .add(new FileSlice(file.file(), file.length(), start, end, span));
        room -= end - start;
        start = end;
      }
    }
    return parts;
  }
}
