package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.ReadChannel;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Finds and opens the table in a zip archive. */
@SuppressWarnings("deprecation") // Spark 3.5 has no builder of zip files.
final class ZipArchive {
  private static final int MOST_ENTRIES = 10_000;

  /** What systems and portals pack beside a table. */
  private static final Pattern BESIDE =
      Pattern.compile(
          "(?is)(.*/)?(__MACOSX/.*|(\\.|read_?me|licen[cs]e|citation|metadata)[^/]*|[^/]*_metadata\\.\\w+|[^/]*\\.(pdf|html?|docx?|md))");

  private ZipArchive() {}

  /** The name of the table's file. There is none in a workbook, or in what may be a damaged one. */
  static Optional<String> member(Storage storage, FileSlice slice, @Nullable String wanted)
      throws IOException {
    try (SeekableByteChannel channel = new ReadChannel(storage, slice.path(), slice.length());
        ZipFile zip = new ZipFile(channel)) {
      if (zip.getEntry("[Content_Types].xml") != null) {
        return Optional.empty();
      }
      List<String> names =
          Collections.list(zip.getEntries()).stream()
              .filter(entry -> !entry.isDirectory())
              .map(ZipArchiveEntry::getName)
              .toList();
      String chosen = choose(slice, names, wanted);
      ZipArchiveEntry entry = zip.getEntry(chosen);
      Contents.checkExpansion(slice, entry.getSize());
      if (!zip.canReadEntryData(entry)) {
        throw new Refusal(slice.display() + " has a password, or a rare compression. Unpack it.");
      }
      return Optional.of(chosen);
    } catch (IOException | IllegalArgumentException damaged) {
      return Optional.empty();
    }
  }

  /** The library reads no checksum, so the stream does at its end. */
  static InputStream open(Storage storage, FileSlice slice, String member) throws IOException {
    ZipFile zip = new ZipFile(new ReadChannel(storage, slice.path(), slice.length()));
    ZipArchiveEntry entry = zip.getEntry(member);
    return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
      @Override
      public int read(byte[] target, int from, int length) throws IOException {
        int count = super.read(target, from, length);
        if (count < 0 && getChecksum().getValue() != entry.getCrc()) {
          throw new IOException("the file does not have its checksum");
        }
        return count;
      }

      @Override
      public void close() throws IOException {
        zip.close();
      }
    };
  }

  private static String choose(FileSlice slice, List<String> names, @Nullable String wanted) {
    String fault =
        names.size() > MOST_ENTRIES
            ? "has over " + Words.count(MOST_ENTRIES, "file") + ", the limit. Unpack it."
            : names.containsAll(List.of("mimetype", "content.xml"))
                ? "is an OpenDocument file. Save the table as xlsx or CSV."
                : names.contains("indptr.npy")
                    ? "is a sparse matrix of SciPy. Convert it:"
                        + " scipy.io.mmwrite('table.mtx', scipy.sparse.load_npz(FILE))"
                    : names.size() > 1 && names.stream().anyMatch(name -> name.contains(".mtx"))
                        ? "holds a matrix that needs the files beside it. Unpack it, and give the"
                            + " folder."
                        : "";
    if (!fault.isEmpty()) {
      throw new Refusal(slice.display() + " " + fault);
    }
    List<String> tables = names.stream().filter(BESIDE.asMatchPredicate().negate()).toList();
    List<String> found =
        wanted == null
            ? (names.size() == 1 ? names : tables)
            : names.stream()
                .filter(name -> name.matches("(?s)(.*/)?" + Pattern.quote(wanted) + "(\\.\\w+)?"))
                .toList();
    if (found.size() != 1) {
      throw new Refusal(
          slice.display()
              + " is a zip archive of "
              + Words.names(tables.isEmpty() ? names : tables)
              + ". Choose one with --sheet NAME, or unpack it and give the folder.");
    }
    return found.get(0);
  }
}
