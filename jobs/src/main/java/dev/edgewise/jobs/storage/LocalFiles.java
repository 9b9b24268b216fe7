package dev.edgewise.jobs.storage;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Objects;
import org.apache.hadoop.fs.BufferedFSInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Local files in Hadoop's types, but without its {@code FileSystem}, whose mere loading parses all
 * of Hadoop's settings.
 */
final class LocalFiles {
  private static final long BLOCK_BYTES = 32L << 20;

  private LocalFiles() {}

  static File file(Path path) {
    return new File(path.toUri().getPath());
  }

  static FileStatus status(Path path) throws FileNotFoundException {
    File file = existing(path);
    return new FileStatus(
        file.length(), file.isDirectory(), 1, BLOCK_BYTES, file.lastModified(), path);
  }

  static FSDataInputStream open(Path path, int buffer) throws IOException {
    return new FSDataInputStream(new BufferedFSInputStream(new Input(existing(path)), buffer));
  }

  static FSDataOutputStream create(Path path, int buffer) throws IOException {
    return new FSDataOutputStream(
        new BufferedOutputStream(new FileOutputStream(file(path)), buffer), null);
  }

  /** Deletes as much as it may, and follows no link. */
  static void delete(File file) {
    if (!file.delete() && file.isDirectory() && !Files.isSymbolicLink(file.toPath())) {
      for (File entry : Objects.requireNonNullElse(file.listFiles(), new File[0])) {
        delete(entry);
      }
      file.delete();
    }
  }

  private static File existing(Path path) throws FileNotFoundException {
    File file = file(path);
    if (!file.exists()) {
      throw new FileNotFoundException("File " + path + " does not exist");
    }
    return file;
  }

  /**
   * A channel reads through a buffer that it keeps, where a stream would allocate one each time.
   */
  private static final class Input extends FSInputStream {
    private final RandomAccessFile file;
    private final long length;
    private long position;

    Input(File path) throws IOException {
      file = new RandomAccessFile(path, "r");
      length = file.length();
    }

    @Override
    public void seek(long target) throws IOException {
      if (target < 0) {
        throw new EOFException("cannot seek to " + target);
      }
      position = target;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public boolean seekToNewSource(long target) {
      return false;
    }

    @Override
    public int available() {
      return (int) Math.max(0, Math.min(Integer.MAX_VALUE, length - position));
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] bytes, int start, int most) throws IOException {
      int count =
          file.getChannel().read(ByteBuffer.wrap(bytes, start, Math.min(most, 1 << 18)), position);
      position += Math.max(0, count);
      return count;
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
