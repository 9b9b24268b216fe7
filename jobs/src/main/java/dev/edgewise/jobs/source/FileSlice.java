package dev.edgewise.jobs.source;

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
public record FileSlice(String file, long length, long start, long end, long span)
    implements Serializable {
  public static FileSlice whole(FileStatus file) {
    return new FileSlice(file.getPath().toString(), file.getLen(), 0, file.getLen(), file.getLen());
  }

  /** Which of so many rows a cut at an offset falls on, if they are of one size. */
  public long rowAt(long offset, long rows) {
    return Math.round((double) rows * ((double) offset / (double) length));
  }

  public Path path() {
    return new Path(file);
  }

  public String display() {
    return Storage.display(path());
  }
}
