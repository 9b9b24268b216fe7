package dev.edgewise.jobs.source;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a file, unpacked.
 *
 * @param member the file that is read in a zip archive; else empty
 */
public record Contents(Storage storage, FileSlice slice, Compression compression, String member) {
  /** The usual gain on numbers, for the estimate of rows. */
  private static final double EXPANSION = 2.5;

  /** Beyond so many bytes, a file may expand only so many times. */
  private static final long ALWAYS_ALLOWED = 1L << 30;

  private static final long MOST_RATIO = 500;

  /** A workbook counts as not packed. {@code wanted} chooses among the files of an archive. */
  public static Contents of(Storage storage, FileSlice slice, @Nullable String wanted)
      throws IOException {
    Contents stored = new Contents(storage, slice, Compression.NONE, "");
    Compression compression = Compression.of(stored.start());
    if (compression != Compression.ZIP) {
      return new Contents(storage, slice, compression, "");
    }
    return ZipArchive.member(storage, slice, wanted)
        .map(name -> new Contents(storage, slice, compression, name))
        .orElse(stored);
  }

  public boolean isPacked() {
    return compression != Compression.NONE;
  }

  public double estimatedBytes() {
    return (double) slice.length() * (isPacked() ? EXPANSION : 1);
  }

  /** What messages call it. */
  public String name() {
    return slice.display() + (member.isEmpty() ? "" : ", file " + Words.quote(member));
  }

  /** The first few bytes, a character each. */
  public String start() throws IOException {
    try (InputStream in = open()) {
      return new String(in.readNBytes(16), StandardCharsets.ISO_8859_1);
    }
  }

  public InputStream open() throws IOException {
    if (!isPacked()) {
      return storage.open(slice.path());
    }
    if (compression == Compression.ZIP) {
      return new Guarded(ZipArchive.open(storage, slice, member));
    }
    InputStream file = storage.open(slice.path());
    try {
      return new Guarded(compression.expand(file));
    } catch (IOException e) {
      file.close();
      throw damaged(e);
    }
  }

  /** Refuses a file that expands to so many bytes, if they are past the limit. */
  static void checkExpansion(FileSlice slice, long bytes) {
    if (bytes > Math.max(ALWAYS_ALLOWED, MOST_RATIO * slice.length())) {
      throw new Refusal(
          slice.display()
              + " expands to over "
              + MOST_RATIO
              + " times its size, the limit beyond 1 GiB. If it is a table, unpack it.");
    }
  }

  private Refusal damaged(IOException cause) {
    return new Refusal(
        slice.display()
            + " is a truncated or damaged "
            + Words.of(compression)
            + " file. Copy or write it again.",
        cause);
  }

  /** Words a decoder's failure, and counts what it gives. */
  private final class Guarded extends ProxyInputStream {
    private long given;

    Guarded(InputStream decoded) {
      super(decoded);
    }

    @Override
    protected void afterRead(int count) {
      given += count;
      if (compression != Compression.GZIP) {
        checkExpansion(slice, given);
      }
    }

    /** A failure of the network is worth another attempt, and is no damage. */
    @Override
    protected void handleIOException(IOException failure) throws IOException {
      if (failure instanceof java.io.InterruptedIOException
          || failure instanceof java.net.SocketException
          || failure.getClass().getName().startsWith("org.apache.hadoop")) {
        throw failure;
      }
      throw damaged(failure);
    }
  }
}
