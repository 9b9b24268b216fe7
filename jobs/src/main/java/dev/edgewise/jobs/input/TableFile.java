package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** One file of a table, of which the header has been read. */
interface TableFile {
  /**
   * Tells the format from the file's first bytes, not from its name. Only events may be NetInf
   * text.
   */
  static TableFile open(Storage storage, Slice slice, boolean events) throws IOException {
    byte[] head;
    try (InputStream in = storage.open(slice.path())) {
      head = in.readNBytes(8);
    }
    String magic = new String(head, StandardCharsets.ISO_8859_1);
    if (magic.startsWith("PK\3\4")) {
      throw new Refusal(
          slice.display() + " is a workbook or a zip archive. Save the table as CSV or Parquet.");
    }
    if (magic.startsWith("PAR1")
        && (magic.chars().anyMatch(Character::isISOControl) || slice.file().endsWith(".parquet"))) {
      return new ParquetFile(storage, slice);
    }
    CsvText text = new CsvText(storage, slice, magic.startsWith("\037\213"));
    return events && NetInfFile.recognises(text) ? new NetInfFile(text) : new CsvFile(text);
  }

  /** The names of the stored columns, in order. */
  List<String> fields();

  /** The columns and their kinds. This may look at some rows. */
  List<Column> columns() throws IOException;

  /** About how many rows the whole file has; 0 only if it has none. */
  double estimatedRows();

  /** The rows of the slice that the file was opened with. */
  Rows rows(Projection projection) throws IOException;
}
