package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.SparkStart;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.files.Formats;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/**
 * Picks the engine of a command. On one machine, Spark adds only its start and a disk to spill to,
 * so threads take any input whose values fit in memory several times over.
 */
final class EngineChoice {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** An input of this size fits whatever it holds. */
  private static final long FEW_BYTES = Math.min(64L << 20, HEAP / 64);

  /** Ranks and transposes hold a few copies of each value. */
  private static final long MOST_CELLS = HEAP / 8 / Double.BYTES;

  /** About how many times its size a compressed text file holds. */
  private static final int COMPRESSION = 5;

  private EngineChoice() {}

  /** For a run that reads some tables, and makes so many bytes of its own. */
  static Engine of(
      @Nullable String master,
      List<TableName> inputs,
      double madeBytes,
      Sources sources,
      Journal journal)
      throws IOException {
    boolean local = master == null && !SparkStart.isSubmitted();
    List<List<FileStatus>> tables = new ArrayList<>();
    for (TableName input : local ? inputs : List.<TableName>of()) {
      if (sources.needsSpark(input)) {
        return Engine.spark(null, journal);
      }
      tables.add(sources.listed(input));
    }
    return local
            && tables.stream()
                .flatMap(List::stream)
                .allMatch(file -> Storage.isLocal(file.getPath()))
            && fits(tables, madeBytes, sources.storage())
        ? Engine.threads(journal)
        : Engine.spark(master, journal);
  }

  private static boolean fits(List<List<FileStatus>> tables, double madeBytes, Storage storage)
      throws IOException {
    boolean sparse =
        tables.stream()
            .flatMap(List::stream)
            .anyMatch(file -> file.getPath().getName().matches("(?i).*\\.(mtx|h5ad).*"));
    if (!sparse
        && madeBytes + tables.stream().mapToDouble(EngineChoice::bytes).sum() <= FEW_BYTES) {
      return true;
    }
    double cells = 0;
    for (List<FileStatus> files : tables) {
      if (!files.isEmpty()) {
        FileStatus largest = Collections.max(files, Comparator.comparingLong(FileStatus::getLen));
        cells +=
            (double) files.stream().mapToLong(FileStatus::getLen).sum()
                * Formats.cellDensity(storage, largest);
      }
    }
    return madeBytes <= FEW_BYTES && cells <= MOST_CELLS;
  }

  private static double bytes(List<FileStatus> files) {
    return files.stream()
        .mapToDouble(
            file ->
                (double) file.getLen()
                    * (file.getPath().getName().matches("(?i).*\\.(gz|xlsx|zip|bz2|xz|zst)")
                        ? COMPRESSION
                        : 1))
        .sum();
  }
}
