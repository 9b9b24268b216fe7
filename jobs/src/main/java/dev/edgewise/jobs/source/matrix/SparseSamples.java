package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Contents;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a file that cannot be read sample by sample, in memory and sorted by sample. A
 * process reads them once for all its tasks, and keeps them while it has room.
 */
final class SparseSamples {
  /** An entry takes 16 bytes while it is sorted, and the entries may take half of the heap. */
  private static final long MOST_ENTRIES =
      Math.min(Integer.MAX_VALUE - 8, Runtime.getRuntime().maxMemory() / 32);

  private static SoftReference<@Nullable SparseSamples> latest = new SoftReference<>(null);

  private final List<Object> key;
  private final int[] starts;
  private final int[] nodes;
  private final double[] values;
  private int[] samples;
  private int count;

  /** Adds a file's entries, in any order. */
  @FunctionalInterface
  interface Loader {
    void load(SparseSamples target) throws IOException;
  }

  private SparseSamples(List<Object> key, int rows, int entries) {
    this.key = key;
    starts = new int[rows + 1];
    samples = new int[entries];
    nodes = new int[entries];
    values = new double[entries];
  }

  /**
   * A file's entries.
   *
   * @param reading what else decides them
   * @param entries at least as many as there are
   */
  static synchronized SparseSamples of(
      Contents contents, Object reading, long rows, long entries, Loader loader)
      throws IOException {
    FileStatus file = contents.storage().status(contents.slice().path());
    List<Object> key = List.of(file.getPath(), file.getLen(), file.getModificationTime(), reading);
    SparseSamples found = latest.get();
    if (found == null || !found.key.equals(key)) {
      if (Math.max(rows, entries) > MOST_ENTRIES) {
        throw new Refusal(
            contents.name()
                + " has "
                + Words.count(Math.max(rows, entries), "value")
                + ", and this heap holds "
                + Words.count(MOST_ENTRIES, "value")
                + " of such a file. Raise the memory, or save it as an h5ad file with a CSR"
                + " matrix.");
      }
      found = new SparseSamples(key, (int) rows, (int) entries);
      loader.load(found);
      found.sort();
      latest = new SoftReference<>(found);
    }
    return found;
  }

  void add(int sample, int node, double value) {
    samples[count] = sample;
    nodes[count] = node;
    values[count++] = value;
    starts[sample + 1]++;
  }

  /** The rows from one on. Entries at one place are summed. */
  Matrix.Cursor from(long first) {
    int[] sample = {(int) first};
    return row -> {
      Arrays.fill(row, 0);
      for (int at = starts[sample[0]++]; at < starts[sample[0]]; at++) {
        row[nodes[at]] += values[at];
      }
    };
  }

  /** Swaps each entry into its sample's range, which needs no second copy. */
  private void sort() {
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] free = starts.clone();
    for (int sample = 0; sample + 1 < starts.length; sample++) {
      while (free[sample] < starts[sample + 1]) {
        int at = free[sample];
        int home = free[samples[at]]++;
        int node = nodes[at];
        double value = values[at];
        samples[at] = samples[home];
        nodes[at] = nodes[home];
        values[at] = values[home];
        nodes[home] = node;
        values[home] = value;
      }
    }
    samples = new int[0];
  }
}
