package dev.edgewise.jobs.source.xlsx;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.hadoop.fs.FSDataInputStream;

/** The limits on a workbook, checked before any of its XML is parsed. */
final class WorkbookSize {
  private static final long MOST_STORED = 256L << 20;
  private static final long MOST_EXPANDED = 4L << 30;

  /** Every part but a sheet is held in memory. */
  private static final long MOST_HELD = 256L << 20;

  /** Real sheets shrink 5 to 20 times. */
  private static final int MOST_RATIO = 100;

  private static final long ALWAYS_ALLOWED = 16L << 20;

  /** A cell far beyond the last column. The library would make room for all cells before it. */
  private static final Pattern FAR_CELL = Pattern.compile(" r=[\"'][A-Z]{5}");

  private WorkbookSize() {}

  /** The bytes of a workbook that is whole and within the limits. */
  @SuppressWarnings("deprecation") // Spark 3.5 has no builder of zip files.
  static byte[] read(Storage storage, FileSlice slice) throws IOException {
    check(slice, slice.length() <= MOST_STORED, "is larger than " + (MOST_STORED >> 20) + " MiB");
    byte[] bytes = new byte[(int) slice.length()];
    try (FSDataInputStream in = storage.open(slice.path())) {
      in.readFully(bytes);
    }
    try (ZipFile zip = new ZipFile(new SeekableInMemoryByteChannel(bytes))) {
      if (zip.getEntry("[Content_Types].xml") == null || zip.getEntry("xl/workbook.bin") != null) {
        throw new Refusal(
            slice.display()
                + " is a zip archive, but no xlsx workbook. Unpack it, or save the table as xlsx or"
                + " CSV.");
      }
      List<ZipArchiveEntry> parts =
          Collections.list(zip.getEntries()).stream()
              .filter(
                  part ->
                      part.getName().matches(".*\\.(xml|rels)")
                          || !part.getName().contains("/media/"))
              .toList();
      double expanded = parts.stream().mapToDouble(ZipEntry::getSize).sum();
      check(slice, expanded <= MOST_EXPANDED, "expands to over " + (MOST_EXPANDED >> 30) + " GiB");
      check(
          slice,
          expanded <= (double) Math.max(ALWAYS_ALLOWED, MOST_RATIO * slice.length()),
          "expands to over " + MOST_RATIO + " times its size");
      for (ZipArchiveEntry part : parts) {
        check(
            slice,
            part.getSize() <= MOST_HELD
                || part.getName().matches("(?i).*(worksheets/|calcChain|pivotCache).*"),
            "has over " + (MOST_HELD >> 20) + " MiB of text or styles");
        verify(zip, part);
      }
    } catch (IOException | IllegalArgumentException e) {
      throw Workbook.damaged(slice, e);
    }
    return bytes;
  }

  /** The stated size is only a claim, and the library reads no checksum. */
  private static void verify(ZipFile zip, ZipArchiveEntry part) throws IOException {
    CRC32 checksum = new CRC32();
    byte[] chunk = new byte[1 << 16];
    long seen = 0;
    boolean sheet = part.getName().contains("worksheets/");
    String tail = "";
    try (InputStream in = zip.getInputStream(part)) {
      for (int count = in.read(chunk);
          count >= 0 && seen <= part.getSize();
          count = in.read(chunk)) {
        checksum.update(chunk, 0, count);
        seen += count;
        if (sheet) {
          String text = tail + new String(chunk, 0, count, StandardCharsets.ISO_8859_1);
          if (FAR_CELL.matcher(text).find()) {
            throw new IOException("a cell lies outside the sheet");
          }
          tail = text.substring(Math.max(0, text.length() - 10));
        }
      }
    }
    if (seen != part.getSize() || checksum.getValue() != part.getCrc()) {
      throw new IOException(part.getName() + " differs from its entry");
    }
  }

  private static void check(FileSlice slice, boolean within, String excess) {
    if (!within) {
      throw new Refusal(
          slice.display()
              + " "
              + excess
              + ", the limit for a workbook. Save the table as CSV or Parquet.");
    }
  }
}
