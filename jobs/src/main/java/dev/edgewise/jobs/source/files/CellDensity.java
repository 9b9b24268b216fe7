package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.parquet.ParquetFile;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;

/** Guesses how many cells a file has for each of its bytes, without reading it as a table. */
public final class CellDensity {
  private static final int SAMPLE = 1 << 16;

  private CellDensity() {}

  /** Infinite for a file that is packed or damaged. */
  public static double of(Storage storage, FileStatus file) throws IOException {
    try (FSDataInputStream in = storage.open(file.getPath())) {
      String magic = new String(in.readNBytes(4), StandardCharsets.ISO_8859_1);
      if (magic.equals("PAR1")) {
        return new ParquetFile(
                    storage, FileSlice.whole(file), Conventions.of(Reading.DETECTED, false))
                .cells()
            / (double) file.getLen();
      }
      if (magic.startsWith("PK") || magic.startsWith("\037\213")) {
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
}
