package dev.edgewise.jobs.input;

import dev.edgewise.jobs.storage.Storage;
import java.io.Serializable;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The bytes {@code [start, end)} of a file. Slices that tile a file hold each of its rows exactly
 * once.
 *
 * @param length the file's length
 * @param span the number of bytes in a whole task, which tells how finely cuts must be placed
 */
public record Slice(String file, long length, long start, long end, long span)
    implements Serializable {
  static Slice whole(FileStatus file) {
    return new Slice(file.getPath().toString(), file.getLen(), 0, file.getLen(), file.getLen());
  }

  Path path() {
    return new Path(file);
  }

  String display() {
    return Storage.display(path());
  }
}
