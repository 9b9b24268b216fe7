package dev.edgewise.jobs.storage;

import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import org.apache.hadoop.fs.Path;

/** A file of four letters, an int32 version, one value, and a CRC-32 of these as an int64. */
public record RecordFile<T>(String magic, int version, Codec<T> codec) {
  private static final int HEAD = 8;

  public void write(Storage storage, Path file, T value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    CRC32 checksum = new CRC32();
    DataOutputStream out = new DataOutputStream(new CheckedOutputStream(bytes, checksum));
    out.writeBytes(magic);
    out.writeInt(version);
    codec.write(out, value);
    out.writeLong(checksum.getValue());
    storage.write(file, bytes.toByteArray());
  }

  /** A damaged file, and one of a newer version, are refused. */
  public T read(Storage storage, Path file) throws IOException {
    byte[] bytes = storage.readAll(file);
    int end = bytes.length - Long.BYTES;
    if (end > HEAD
        && new String(bytes, 0, magic.length(), StandardCharsets.US_ASCII).equals(magic)) {
      Manifest.checkVersion(file, ByteBuffer.wrap(bytes).getInt(magic.length()), version);
      CRC32 checksum = new CRC32();
      checksum.update(bytes, 0, end);
      if (checksum.getValue() == ByteBuffer.wrap(bytes).getLong(end)) {
        return codec.cast(
            Objects.requireNonNull(
                codec.read(
                    new DataInputStream(new ByteArrayInputStream(bytes, HEAD, end - HEAD)))));
      }
    }
    throw new Refusal(Storage.display(file) + " is truncated or damaged. Make that folder again.");
  }
}
