package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.signals.RowOptions;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.RecordFile;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Objects;
import org.apache.hadoop.fs.Path;

/**
 * The file {@code symptoms.bin}: what a scan noted beside the moments that it stored.
 *
 * @param groups the column of the segments; empty for none
 * @param lost the degrees of freedom that covariates took
 */
public record StoredSymptoms(Symptoms symptoms, String groups, long lost) {
  public static final String FILE = "symptoms.bin";
  public static final StoredSymptoms NONE = new StoredSymptoms(Symptoms.NONE, "", 0);

  private static final RecordFile<StoredSymptoms> FORMAT =
      new RecordFile<>("EWSY", 1, Codec.of(StoredSymptoms.class));

  public static StoredSymptoms of(SampleMoments scan, RowOptions options) {
    return scan.summed() == null
        ? new StoredSymptoms(
            scan.symptoms().closed(), Objects.requireNonNullElse(options.segmentColumn(), ""), 0)
        : new StoredSymptoms(
            scan.symptoms().closed(), scan.rows().how().groups(), scan.rows().how().lost());
  }

  /** With those of later rows. */
  public StoredSymptoms then(Symptoms later) {
    return new StoredSymptoms(symptoms.then(later).closed(), groups, lost);
  }

  /** Moments of earlier releases have none. */
  public static StoredSymptoms read(Storage storage, Manifest manifest) throws IOException {
    return manifest.strings("files").contains(FILE)
        ? FORMAT.read(storage, new Path(manifest.folder(), FILE))
        : NONE;
  }

  public void write(Storage storage, Path file) throws IOException {
    FORMAT.write(storage, file, this);
  }
}
