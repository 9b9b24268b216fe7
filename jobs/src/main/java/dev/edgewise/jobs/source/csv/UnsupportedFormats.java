package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.storage.Encoding;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** Names the formats that are not read, each with a way to convert it. */
final class UnsupportedFormats {
  /** A format by its first bytes, or else by its suffix. */
  private record Known(String start, String suffix, String advice) {}

  private static final List<Known> KNOWN =
      List.of(
          new Known(
              "\320\317\021\340",
              "",
              "an old or password-protected Excel workbook. Save it as .xlsx without a password, or"
                  + " as CSV"),
          new Known(
              "<stata_dta>",
              "dta",
              "a Stata file. In Python: pandas.read_stata(FILE).to_parquet('table.parquet')"),
          new Known(
              "\\$FL[23]", "", "an SPSS file. In R: write.csv(haven::read_sav(FILE), 'table.csv')"),
          new Known(
              "RD[XAB][23]\n",
              "",
              "a workspace of R. In R: write.csv(get(load(FILE)[1]), 'table.csv')"),
          new Known(
              "[XB]\n\0", "rds", "an object of R. In R: write.csv(readRDS(FILE), 'table.csv')"),
          new Known(
              "MATLAB \\d",
              "mat",
              "a MATLAB file. In MATLAB: s = struct2cell(load(FILE)); writematrix(s{1},"
                  + " 'table.csv')"),
          new Known(
              "HEADER RECORD\\*{7}",
              "sas7bdat",
              "a SAS file. In Python: pandas.read_sas(FILE).to_parquet('table.parquet')"),
          new Known(
              "\200[\2-\5]",
              "pkl",
              "a pickle. In Python: pandas.read_pickle(FILE).to_parquet('table.parquet')"),
          new Known(
              "FEA1\0|\377{4}",
              "",
              "an Arrow stream or a Feather file of version 1. Write it again with"
                  + " pyarrow.feather.write_feather"),
          new Known(
              "SQLite format 3",
              "",
              "an SQLite database. Export the table: sqlite3 -header -csv FILE 'select * from"
                  + " TABLE' > table.csv"),
          new Known(
              ".{257}ustar|7z\274\257|Rar!\032", "", "an archive. Unpack it, and give the folder"),
          new Known(
              "PAR1.{0,3}\\p{Cc}|PK\3\4|\211HDF|ARROW1\0|\037\213",
              "",
              "packed, though its format is not read as a stream. Unpack it"),
          new Known(
              "PARE\\p{Cc}",
              "",
              "encrypted Parquet. Read it through Spark, with --input-format parquet"),
          new Known("ORC[\\x00-\\x1f]", "", "an ORC file. Add --input-format orc"),
          new Known("Obj\1", "", "an Avro file. Add --input-format avro"),
          new Known(
              "\\[?\\s*\\{\\s*\"",
              "",
              "JSON. If it has an object for each row, add --input-format json"),
          new Known(
              "(?i)\\s*(<!doctype|<html|<\\?xml)",
              "",
              "a web page or XML. Give the table as CSV, xlsx or Parquet"),
          new Known("%PDF-", "", "a PDF document. Give the table as CSV, xlsx or Parquet"),
          new Known("version https://git-lfs", "", "a Git LFS pointer. Fetch the file itself"));

  private UnsupportedFormats() {}

  /** Refuses a file whose first bytes, once unpacked, are no text table's. */
  static void check(Contents contents, byte[] head, Encoding encoding) {
    String start = new String(head, 0, Math.min(head.length, 512), StandardCharsets.ISO_8859_1);
    boolean binary = encoding.isBytewise() && start.chars().filter(c -> c < '\t').count() > 4;
    if (!binary
        && start.matches("(?s)[\"\\w][ -~\t\r\n]*")
        && !start.matches("(?s)(version h|HEADER R|RDA).*")) {
      return;
    }
    String name = contents.slice().file().toLowerCase(Locale.ROOT);
    for (Known known : KNOWN) {
      if (Pattern.compile(known.start, Pattern.DOTALL).matcher(start).lookingAt()
          || (start.indexOf(0) >= 0
              && !known.suffix.isEmpty()
              && name.endsWith("." + known.suffix))) {
        throw new Refusal(contents.name() + " is " + known.advice + ".");
      }
    }
    if (binary) {
      throw new Refusal(
          contents.name()
              + " is binary, and no table that Edgewise knows. Give it as CSV, xlsx or Parquet.");
    }
  }
}
