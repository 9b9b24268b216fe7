package dev.edgewise.jobs.workflows.library;

import dev.edgewise.jobs.storage.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/** A path for a folder, which whoever first writes there makes, and which closing deletes. */
public record TemporaryFolder(Storage storage, Path path) implements Closeable {
  /** With a new name. */
  public static TemporaryFolder in(Storage storage, Path parent) {
    return new TemporaryFolder(storage, new Path(parent, "edgewise-" + UUID.randomUUID()));
  }

  /** If the folder is there by now, it goes when the JVM ends at the latest. */
  public void deleteOnExit() throws IOException {
    path.getFileSystem(storage.configuration()).deleteOnExit(path);
  }

  @Override
  public void close() throws IOException {
    if (storage.exists(path)) {
      path.getFileSystem(storage.configuration()).cancelDeleteOnExit(path);
      storage.delete(path);
    }
  }
}
