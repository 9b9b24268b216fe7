package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.moments.Centre;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Scatter;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.apache.hadoop.fs.Path;

/** A file that holds moments bit for bit. docs/formats.md gives its layout. */
public final class MomentsFile {

  private static final int MAGIC = 0x45574D4F;
  private static final int VERSION = 1;

  private MomentsFile() {}

  /** Variables past the nodes are their lags or inputs, and repeat their names. */
  public static void write(Storage storage, Path file, NodeMoments stored) throws IOException {
    Moments moments = stored.moments();
    CRC32 checksum = new CRC32();
    try (DataOutputStream out =
        new DataOutputStream(
            new CheckedOutputStream(new BufferedOutputStream(storage.create(file)), checksum))) {
      out.writeInt(MAGIC);
      out.writeInt(VERSION);
      out.writeInt(moments.size());
      for (int k = 0; k < moments.size(); k++) {
        byte[] name =
            stored.nodes().get(k % stored.nodes().size()).getBytes(StandardCharsets.UTF_8);
        out.writeInt(name.length);
        out.write(name);
      }
      out.writeLong(moments.count());
      out.writeLong(stored.droppedRows());
      out.writeDouble(moments.centre().weight());
      writeDoubles(out, moments.centre().origin());
      writeDoubles(out, moments.centre().offset());
      out.writeBoolean(moments.scatter() instanceof Scatter.Factor);
      out.writeInt(moments.scatter().rows().length);
      for (double[] row : moments.scatter().rows()) {
        writeDoubles(out, row);
      }
      out.writeLong(checksum.getValue());
    }
  }

  public static NodeMoments read(Storage storage, Path file) throws IOException {
    CRC32 checksum = new CRC32();
    try (DataInputStream in =
        new DataInputStream(
            new CheckedInputStream(new BufferedInputStream(storage.open(file)), checksum))) {
      long length = storage.status(file).getLen();
      require(in.readInt() == MAGIC);
      Manifest.checkVersion(file, in.readInt(), VERSION);
      int size = readCount(in, length / Double.BYTES);
      List<String> nodes = new ArrayList<>();
      while (nodes.size() < size) {
        nodes.add(new String(in.readNBytes(readCount(in, length)), StandardCharsets.UTF_8));
      }
      long count = in.readLong();
      long droppedRows = in.readLong();
      Centre centre = new Centre(in.readDouble(), readDoubles(in, size), readDoubles(in, size));
      boolean factor = in.readBoolean();
      double[][] rows = new double[readCount(in, length / Double.BYTES)][];
      for (int i = 0; i < rows.length; i++) {
        rows[i] = readDoubles(in, factor ? size : i + 1);
      }
      require(checksum.getValue() == in.readLong());
      return new NodeMoments(
          nodes.stream().distinct().toList(),
          new Moments(
              count, centre, factor ? new Scatter.Factor(rows) : new Scatter.Triangle(rows)),
          droppedRows);
    } catch (EOFException e) {
      throw new Refusal(
          Storage.display(file) + " is truncated or damaged. Run 'moments' again.", e);
    }
  }

  /**
   * Reads a count, which must not make a damaged file ask for more memory than the file has bytes.
   */
  private static int readCount(DataInputStream in, long most) throws IOException {
    int count = in.readInt();
    require(count >= 0 && count <= most);
    return count;
  }

  private static void require(boolean sound) throws EOFException {
    if (!sound) {
      throw new EOFException("the contents are not as written");
    }
  }

  private static void writeDoubles(DataOutputStream out, double[] values) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(values.length * Double.BYTES);
    bytes.asDoubleBuffer().put(values);
    out.write(bytes.array());
  }

  private static double[] readDoubles(DataInputStream in, int count) throws IOException {
    byte[] bytes = new byte[count * Double.BYTES];
    in.readFully(bytes);
    double[] values = new double[count];
    ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
    return values;
  }
}
