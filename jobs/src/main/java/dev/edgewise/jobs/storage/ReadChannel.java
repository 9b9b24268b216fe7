package dev.edgewise.jobs.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;

/** A file on any file system, for the libraries that read through a channel. */
public final class ReadChannel implements SeekableByteChannel {
  private final FSDataInputStream in;
  private final long size;
  private final byte[] chunk = new byte[1 << 16];
  private long position;
  private boolean open = true;

  public ReadChannel(Storage storage, Path file, long size) throws IOException {
    in = storage.open(file);
    this.size = size;
  }

  /** Fills the buffer as far as the file goes, which some libraries count on. */
  @Override
  public int read(ByteBuffer target) throws IOException {
    if (position >= size) {
      return -1;
    }
    int wanted = (int) Math.min(target.remaining(), size - position);
    in.seek(position);
    for (int left = wanted; left > 0; left -= chunk.length) {
      int count = Math.min(left, chunk.length);
      in.readFully(chunk, 0, count);
      target.put(chunk, 0, count);
    }
    position += wanted;
    return wanted;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long target) {
    position = target;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int write(ByteBuffer source) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long length) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() throws IOException {
    open = false;
    in.close();
  }
}
