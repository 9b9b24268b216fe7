package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Contents;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The matrix of an h5ad file, dense or sparse. Its variables are the nodes, and what it knows of
 * its observations labels the rows.
 *
 * @param layer empty for X
 * @param others the layers that are not read
 */
record AnnData(
    Contents contents,
    String layer,
    long rows,
    List<String> names,
    List<Label> labels,
    List<String> others)
    implements Matrix {
  private static final int BLOCK_VALUES = 1 << 22;

  static AnnData open(Contents contents, @Nullable String wanted) throws IOException {
    return inFile(
        contents,
        file -> {
          if (!(Hdf5.child(file, "obs") instanceof Group obs)
              || !(Hdf5.child(file, "var") instanceof Group)) {
            throw new Refusal(
                contents.name()
                    + " is an HDF5 file, but not AnnData's of version 0.7 or later. In Python:"
                    + " scanpy.read_10x_h5(FILE).write('table.h5ad'), or for a plain array"
                    + " numpy.save('table.npy', h5py.File(FILE)[NAME]).");
          }
          String layer = wanted == null || wanted.equals("X") ? "" : wanted;
          List<String> layers =
              Hdf5.child(file, "layers") instanceof Group all
                  ? all.getChildren().keySet().stream().sorted().toList()
                  : List.of();
          if (layer.isEmpty() ? Hdf5.child(file, "X") == null : !layers.contains(layer)) {
            throw new Refusal(
                contents.name()
                    + " has no matrix "
                    + Words.quote(layer.isEmpty() ? "X" : layer)
                    + ". Its layers, for --sheet, are "
                    + (layers.isEmpty() ? "none" : Words.names(layers))
                    + ".");
          }
          Node matrix = matrix(file, layer);
          double[] shape =
              Hdf5.numbers(
                  matrix instanceof Dataset dense
                      ? dense.getDimensions()
                      : Hdf5.attribute(matrix, "shape"));
          Matrix.checkedWidth((long) shape[1], contents.name());
          List<String> names = List.of(Hdf5.texts(index(file, "var")));
          Objects.checkIndex(Math.abs(names.size() - (int) shape[1]), 1);
          return new AnnData(
              contents,
              layer,
              (long) shape[0],
              names,
              labels(contents, obs),
              wanted == null ? layers : List.of());
        });
  }

  private static List<Label> labels(Contents contents, Group obs) {
    List<Label> labels =
        new ArrayList<>(List.of(Label.index(() -> texts(contents, file -> index(file, "obs")))));
    if (Hdf5.attribute(obs, "column-order") instanceof String[] order) {
      for (String name :
          Arrays.stream(order).filter(one -> Hdf5.child(obs, one) != null).toList()) {
        boolean numeric =
            Hdf5.child(obs, name) instanceof Dataset data && data.getJavaType().isPrimitive();
        labels.add(
            new Label(
                Column.scalar(name, numeric ? Column.Kind.NUMBER : Column.Kind.TEXT),
                () -> texts(contents, file -> file.getByPath("obs/" + name))));
      }
    }
    return labels;
  }

  private static LongFunction<String> texts(Contents contents, Function<HdfFile, Node> column)
      throws IOException {
    String[] texts = inFile(contents, file -> Hdf5.texts(column.apply(file)));
    return row -> texts[(int) row];
  }

  private static <T> T inFile(Contents contents, Function<HdfFile, T> work) throws IOException {
    try (HdfFile file = Hdf5.open(contents)) {
      return work.apply(file);
    } catch (RuntimeException e) {
      throw MatrixFile.damaged(contents, "h5ad", e);
    }
  }

  private static Node index(HdfFile file, String frame) {
    Node group = Objects.requireNonNull(Hdf5.child(file, frame));
    return Objects.requireNonNull(Hdf5.child(group, (String) Hdf5.attribute(group, "_index")));
  }

  private static Node matrix(HdfFile file, String layer) {
    return Objects.requireNonNull(
        layer.isEmpty()
            ? Hdf5.child(file, "X")
            : Hdf5.child(Objects.requireNonNull(Hdf5.child(file, "layers")), layer));
  }

  @Override
  public void describe(Journal journal) {
    if (!others.isEmpty()) {
      journal.notice(
          contents.name()
              + ": X is read, and not the layers "
              + Words.names(others)
              + " (see --sheet).");
    }
  }

  @Override
  public Cursor read(long first, long end) throws IOException {
    long entries =
        inFile(
            contents,
            file -> {
              Node matrix = matrix(file, layer);
              return Hdf5.attribute(matrix, "encoding-type").equals("csc_matrix")
                  ? Hdf5.dataset(matrix, "data").getSize()
                  : -1;
            });
    if (entries >= 0) {
      return SparseSamples.of(
              contents,
              layer,
              rows,
              entries,
              target -> inFile(contents, file -> load(matrix(file, layer), target)))
          .from(first);
    }
    HdfFile file = Hdf5.open(contents);
    Node matrix = matrix(file, layer);
    return new Blocks(
        first,
        end,
        Math.max(1, BLOCK_VALUES / names.size()),
        (from, count) -> block(matrix, from, count)) {
      @Override
      public void close() {
        file.close();
      }
    };
  }

  private double[][] block(Node matrix, long first, int count) {
    try {
      if (matrix instanceof Dataset dense) {
        return Arrays.stream(
                (Object[]) dense.getData(new long[] {first, 0}, new int[] {count, names.size()}))
            .map(Hdf5::numbers)
            .toArray(double[][]::new);
      }
      double[][] block = new double[count][names.size()];
      forEachEntry(matrix, first, count, (row, node, value) -> block[row][node] += value);
      return block;
    } catch (RuntimeException e) {
      throw MatrixFile.damaged(contents, "h5ad", e);
    }
  }

  private SparseSamples load(Node matrix, SparseSamples target) {
    int step = (int) Math.max(1, 4L * BLOCK_VALUES / rows);
    for (int first = 0; first < names.size(); first += step) {
      int offset = first;
      forEachEntry(
          matrix,
          first,
          Math.min(step, names.size() - first),
          (node, sample, value) -> target.add(sample, offset + node, value));
    }
    return target;
  }

  /** Takes an entry of a compressed matrix, by its line among those read and its index. */
  @FunctionalInterface
  private interface Entries {
    void accept(int line, int index, double value);
  }

  private static void forEachEntry(Node matrix, long first, int lines, Entries entries) {
    double[] starts = Hdf5.numbers(Hdf5.dataset(matrix, "indptr"), first, lines + 1L);
    long count = (long) (starts[lines] - starts[0]);
    double[] indices = Hdf5.numbers(Hdf5.dataset(matrix, "indices"), (long) starts[0], count);
    double[] values = Hdf5.numbers(Hdf5.dataset(matrix, "data"), (long) starts[0], count);
    for (int line = 0, at = 0; line < lines; line++) {
      for (; at < starts[line + 1] - starts[0]; at++) {
        entries.accept(line, (int) indices[at], values[at]);
      }
    }
  }
}
