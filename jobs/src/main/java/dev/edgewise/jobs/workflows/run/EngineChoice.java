package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.SparkStart;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Picks the engine of a command. Starting Spark costs more than all the work on a small file. */
final class EngineChoice {
  /**
   * The threads keep all that they shuffle in memory, and a file's values may take many times its
   * size.
   */
  private static final long MOST_BYTES = Math.min(64L << 20, Runtime.getRuntime().maxMemory() / 64);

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
    boolean small = master == null && !SparkStart.isSubmitted();
    double bytes = madeBytes;
    for (TableName input : inputs) {
      for (FileStatus file : small ? sources.listed(input) : List.<FileStatus>of()) {
        small &= Storage.isLocal(file.getPath());
        bytes +=
            (double) file.getLen()
                * (file.getPath().getName().matches("(?i).*\\.(gz|xlsx)") ? COMPRESSION : 1);
      }
    }
    return small && bytes <= MOST_BYTES ? Engine.threads(journal) : Engine.spark(master, journal);
  }
}
