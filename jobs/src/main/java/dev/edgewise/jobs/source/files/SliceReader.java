package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SharedScan;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.csv.CsvFile;
import dev.edgewise.jobs.source.csv.CsvText;
import dev.edgewise.jobs.source.netinf.NetInfFile;
import dev.edgewise.jobs.source.parquet.ParquetFile;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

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
  /** Tells the format from the file's first bytes, not from its name. */
  static TableFile open(Storage storage, FileSlice slice, Conventions conventions)
      throws IOException {
    byte[] head;
    try (InputStream in = storage.open(slice.path())) {
      head = in.readNBytes(8);
    }
    String magic = new String(head, StandardCharsets.ISO_8859_1);
    Reading reading = conventions.reading();
    if (magic.startsWith("PK\3\4")) {
      return new CsvFile(CsvText.ofWorkbook(storage, slice, reading), conventions);
    }
    if (magic.startsWith("PAR1")
        && (magic.chars().anyMatch(Character::isISOControl) || slice.file().endsWith(".parquet"))) {
      return new ParquetFile(storage, slice, conventions);
    }
    CsvText text = CsvText.ofFile(storage, slice, magic.startsWith("\037\213"), reading);
    return conventions.events()
            && !Integer.valueOf(0).equals(reading.headerRows())
            && NetInfFile.recognises(text)
        ? new NetInfFile(text, conventions)
        : new CsvFile(text, conventions);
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
    TableFile file = open(storage, slice, conventions);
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
