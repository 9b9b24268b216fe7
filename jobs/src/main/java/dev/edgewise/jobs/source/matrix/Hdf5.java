package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.storage.ReadChannel;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the values of an HDF5 file as doubles or as text, whatever type stores them. */
final class Hdf5 {
  static {
    io.jhdf.filter.FilterManager.addFilter(new SizedLzf());
  }

  private Hdf5() {}

  /** The library's filter needs a chunk's size, which h5py does not record for strings. */
  private static final class SizedLzf extends io.jhdf.filter.LzfFilter {
    @Override
    public byte[] decode(byte[] packed, int[] settings) {
      return super.decode(packed, settings.length > 2 ? settings : new int[] {0, 0, size(packed)});
    }

    /** Each token is a run of up to 32 bytes, or a copy whose length may take a further byte. */
    private static int size(byte[] packed) {
      int size = 0;
      for (int at = 0; at < packed.length; ) {
        int token = packed[at++] & 0xFF;
        size +=
            token < 32 ? token + 1 : (token >> 5) + 2 + (token >> 5 == 7 ? packed[at++] & 0xFF : 0);
        at += token < 32 ? token + 1 : 1;
      }
      return size;
    }
  }

  static HdfFile open(Contents contents) throws IOException {
    FileSlice slice = contents.slice();
    ReadChannel channel = new ReadChannel(contents.storage(), slice.path(), slice.length());
    try {
      return new HdfFile(channel, slice.path().toUri());
    } catch (RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  /** A node of the file itself. A link could lead to any other file. */
  static @Nullable Node child(Node parent, String name) {
    Node child = parent instanceof Group group ? group.getChildren().get(name) : null;
    return child == null || child.isLink() ? null : child;
  }

  static Dataset dataset(Node parent, String name) {
    return (Dataset) Objects.requireNonNull(child(parent, name), name);
  }

  /** An attribute's value, or else an empty text. */
  static Object attribute(Node node, String name) {
    Attribute found = node.getAttribute(name);
    return found == null || found.isEmpty() ? "" : found.getData();
  }

  /** So many values of a one-dimensional dataset. */
  static double[] numbers(Dataset data, long first, long count) {
    return count == 0
        ? new double[0]
        : numbers(data.getData(new long[] {first}, new int[] {Math.toIntExact(count)}));
  }

  /** The values of any one-dimensional array of numbers or truths. */
  static double[] numbers(Object array) {
    if (array instanceof double[] doubles) {
      return doubles;
    }
    double[] values = new double[Array.getLength(array)];
    if (array instanceof float[] floats) {
      Arrays.setAll(values, k -> floats[k]);
    } else if (array instanceof int[] ints) {
      Arrays.setAll(values, k -> ints[k]);
    } else if (array instanceof Object[] items) {
      Arrays.setAll(
          values,
          k ->
              items[k] instanceof Number number
                  ? number.doubleValue()
                  : Cells.truth(items[k].toString()));
    } else {
      Arrays.setAll(values, k -> Array.getDouble(array, k));
    }
    return values;
  }

  /** A column of a data frame: plain, categorical or with a mask. What is missing is empty. */
  static String[] texts(Node column) {
    if (column instanceof Dataset data) {
      Object values = data.isEmpty() ? new String[0] : data.getData();
      return values instanceof String[] texts
          ? texts
          : Arrays.stream(numbers(values)).mapToObj(Cells::text).toArray(String[]::new);
    }
    if (child(column, "codes") != null) {
      String[] categories = texts(Objects.requireNonNull(child(column, "categories")));
      return Arrays.stream(numbers(dataset(column, "codes").getData()))
          .mapToObj(code -> code < 0 ? "" : categories[(int) code])
          .toArray(String[]::new);
    }
    String[] values = texts(dataset(column, "values"));
    double[] mask = numbers(dataset(column, "mask").getData());
    Arrays.setAll(values, k -> mask[k] == 0 ? values[k] : "");
    return values;
  }
}
