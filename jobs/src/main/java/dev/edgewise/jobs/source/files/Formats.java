package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.arrow.ArrowFile;
import dev.edgewise.jobs.source.csv.CsvFile;
import dev.edgewise.jobs.source.csv.CsvText;
import dev.edgewise.jobs.source.matrix.MatrixFile;
import dev.edgewise.jobs.source.netinf.NetInfFile;
import dev.edgewise.jobs.source.parquet.ParquetFile;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;

/** Opens a file in the format that its first bytes show, whatever its name is. */
public final class Formats {
  private static final int SAMPLE = 1 << 16;

  /** The formats that Spark SQL reads, which only a suffix tells. */
  private static final Pattern FOR_SPARK =
      Pattern.compile("(?is).*\\.(orc|avro|jsonl?|ndjson)(\\.(gz|bz2))?");

  private Formats() {}

  /** Spark's name for the format of a file that only it reads. */
  static Optional<String> forSpark(FileStatus file) {
    Matcher name = FOR_SPARK.matcher(file.getPath().getName());
    return name.matches()
        ? Optional.of(name.group(1).toLowerCase(Locale.ROOT).replaceFirst(".*json.*", "json"))
        : Optional.empty();
  }

  /**
   * Guesses how many cells a file has for each of its bytes; infinite if it is packed or damaged.
   */
  public static double cellDensity(Storage storage, FileStatus file) throws IOException {
    try (FSDataInputStream in = storage.open(file.getPath())) {
      Contents contents = Contents.of(storage, FileSlice.whole(file), null);
      Optional<TableFile> typed = typed(contents, Conventions.of(Reading.DETECTED, false));
      if (typed.isPresent()) {
        return typed.get().cells() / (double) file.getLen();
      }
      if (contents.isPacked() || isWorkbook(contents)) {
        return Double.POSITIVE_INFINITY;
      }
      in.seek(file.getLen() / 2);
      byte[] sample = in.readNBytes(SAMPLE);
      return (1.0
              + IntStream.range(0, sample.length)
                  .filter(k -> ",;|\t \n".indexOf(sample[k]) >= 0)
                  .count())
          / (1 + sample.length);
    } catch (Refusal laterInItsPlace) {
      return Double.POSITIVE_INFINITY;
    }
  }

  static TableFile open(Storage storage, FileSlice slice, Conventions conventions)
      throws IOException {
    Reading reading = conventions.reading();
    Contents contents = Contents.of(storage, slice, reading.sheet());
    Optional<TableFile> typed = typed(contents, conventions);
    return MergedFile.of(
        typed.isPresent() ? typed.get() : text(contents, conventions), reading.duplicates());
  }

  private static Optional<TableFile> typed(Contents contents, Conventions conventions)
      throws IOException {
    String start = contents.start();
    if (!contents.isPacked()
        && start.startsWith("PAR1")
        && (start.chars().limit(8).anyMatch(Character::isISOControl)
            || contents.slice().file().endsWith(".parquet"))) {
      return Optional.of(new ParquetFile(contents.storage(), contents.slice(), conventions));
    }
    if (!contents.isPacked() && start.startsWith("ARROW1\0")) {
      return Optional.of(new ArrowFile(contents, conventions));
    }
    return MatrixFile.open(contents, start, conventions);
  }

  private static TableFile text(Contents contents, Conventions conventions) throws IOException {
    Reading reading = conventions.reading();
    if (isWorkbook(contents)) {
      return new CsvFile(CsvText.ofWorkbook(contents, reading), conventions);
    }
    CsvText text = CsvText.ofFile(contents, reading);
    return conventions.events()
            && !Integer.valueOf(0).equals(reading.headerRows())
            && NetInfFile.recognises(text)
        ? new NetInfFile(text, conventions)
        : new CsvFile(text, conventions);
  }

  private static boolean isWorkbook(Contents contents) throws IOException {
    return !contents.isPacked() && contents.start().startsWith("PK\3\4");
  }
}
