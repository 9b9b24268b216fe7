package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.storage.Encoding;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** Names the formats that are mistaken for a text table. */
final class UnsupportedFormats {
  private static final Map<String, String> SIGNATURES =
      Map.of(
          "\320\317\021\340",
              "an old or password-protected Excel workbook. Save it as .xlsx without a password, or"
                  + " as CSV",
          "BZh91AY", "compressed with bzip2. Unpack it, or gzip it",
          "\3757zXZ", "compressed with xz. Unpack it, or gzip it",
          "(\265/\375", "compressed with zstd. Unpack it, or gzip it",
          "\211HDF", "an HDF5 file. Write the table as Parquet or CSV",
          "\223NUMPY", "a NumPy array. Write it as CSV, with numpy.savetxt",
          "%PDF-", "a PDF document. Give the table as CSV, xlsx or Parquet",
          "version https://git-lfs", "a Git LFS pointer. Fetch the file itself");

  private UnsupportedFormats() {}

  /** Refuses a file whose first bytes, after any gzip, are no text table's. */
  static void check(FileSlice slice, byte[] head, Encoding encoding) {
    String start = new String(head, 0, Math.min(head.length, 512), StandardCharsets.ISO_8859_1);
    String other =
        SIGNATURES.entrySet().stream()
            .filter(signature -> start.startsWith(signature.getKey()))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse("");
    if (other.isEmpty()
        && start.matches("(?is)\\s*(<!doctype|<html|<\\?xml|\\[?\\s*\\{\\s*\").*")) {
      other = "a web page, XML or JSON. Give the table as CSV, xlsx or Parquet";
    } else if (other.isEmpty()
        && encoding.isBytewise()
        && start.chars().filter(c -> c < '\t').count() > 4) {
      other =
          "binary, and no table that Edgewise knows. Give it as CSV, xlsx or Parquet, of which only"
              + " CSV may be gzipped";
    }
    if (!other.isEmpty()) {
      throw new Refusal(slice.display() + " is " + other + ".");
    }
  }
}
