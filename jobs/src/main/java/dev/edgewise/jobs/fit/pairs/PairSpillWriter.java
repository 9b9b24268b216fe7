package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.PairCollector;
import dev.edgewise.pairs.PairList;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/**
 * Keeps the pairs whose key reaches a bound, and moves them to a file of their own whenever a batch
 * is full.
 */
final class PairSpillWriter implements PairCollector<PairSpillWriter> {
  private static final long serialVersionUID = 1;

  private final Target target;
  private final ArrayList<String> files = new ArrayList<>();
  private PairList held = new PairList();
  private long filed;

  /**
   * What is kept, and where. Each file has a new name, so a repeated task adds nothing to
   * another's.
   */
  record Target(Key key, double bound, Storage storage, String folder) implements Serializable {
    PairList read(String file) throws IOException {
      PairList pairs = new PairList();
      try (DataInputStream in =
          new DataInputStream(new BufferedInputStream(storage.open(new Path(file))))) {
        for (int left = in.readInt(); left > 0; left--) {
          pairs.add(in.readInt(), in.readInt(), in.readDouble());
        }
      }
      return pairs;
    }

    private String write(PairList pairs) {
      Path file = new Path(folder, UUID.randomUUID().toString());
      try (DataOutputStream out =
          new DataOutputStream(new BufferedOutputStream(storage.create(file)))) {
        out.writeInt(pairs.size());
        for (int at = 0; at < pairs.size(); at++) {
          out.writeInt(pairs.lower(at));
          out.writeInt(pairs.higher(at));
          out.writeDouble(pairs.value(at));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return file.toString();
    }
  }

  PairSpillWriter(Target target) {
    this.target = target;
  }

  long count() {
    return filed + held.size();
  }

  /** The pairs that are in no file: all of them, if they are less than a batch. */
  PairList held() {
    return held;
  }

  /** The files, once the held pairs are in one too. */
  List<String> files() {
    flush();
    return files;
  }

  @Override
  public void accept(int row, int first, int length, double[] values) {
    for (int k = 0; k < length; k++) {
      if (target.key.of(row, first + k, values[k]) >= target.bound) {
        held.add(row, first + k, values[k]);
      }
    }
    flushIfFull();
  }

  @Override
  public PairSpillWriter plus(PairSpillWriter other) {
    files.addAll(other.files);
    filed += other.filed;
    held.addAll(other.held);
    flushIfFull();
    return this;
  }

  @Override
  public double limit(int node) {
    return target.key.limit(node, target.bound);
  }

  private void flushIfFull() {
    if (held.size() >= ChosenPairs.BATCH) {
      flush();
    }
  }

  private void flush() {
    files.add(target.write(held));
    filed += held.size();
    held = new PairList();
  }
}
