package dev.edgewise.jobs.source.dataset;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.StructType;

/**
 * What the first pass over a Dataset found.
 *
 * @param blocks in the order of their rows
 * @param lengths by field, that of the first array with any element, or else 0
 * @param digest a checksum of the rows that does not depend on their order
 */
record BlockIndex(List<BlockIndex.Entry> blocks, int[] lengths, long digest)
    implements Serializable {
  /**
   * A stored block.
   *
   * @param position its number within its partition
   * @param first the position of its first row in the table
   */
  record Entry(int partition, int position, long first, int rows, int bytes, int checksum)
      implements Serializable {
    long end() {
      return first + rows;
    }
  }

  /** The rows {@code [first, end)}, and the blocks that have any of them. */
  record Range(long first, long end, List<Entry> blocks) implements Serializable {
    /** Without rows it is the first partition, so that a task can run. */
    int[] partitions() {
      return blocks.isEmpty()
          ? new int[] {0}
          : blocks.stream().mapToInt(Entry::partition).distinct().toArray();
    }
  }

  /** The index of one partition. */
  static BlockIndex of(int partition, Iterator<byte[]> stored, StructType schema) {
    int[] lengths = new int[schema.fields().length];
    List<ArrayField> open = new ArrayList<>();
    IntStream.range(0, lengths.length).forEach(k -> ArrayField.of(schema, k).ifPresent(open::add));
    UnsafeRow row = new UnsafeRow(lengths.length);
    List<Entry> blocks = new ArrayList<>();
    long digest = 0;
    while (stored.hasNext()) {
      byte[] bytes = stored.next();
      Block block = new Block(bytes);
      blocks.add(
          new Entry(partition, blocks.size(), 0, block.rows(), bytes.length, block.checksum()));
      while (block.next(row)) {
        digest +=
            org.apache.spark.sql.catalyst.expressions.XXH64.hashUnsafeWords(
                row.getBaseObject(), row.getBaseOffset(), row.getSizeInBytes(), 0);
        open.forEach(array -> lengths[array.ordinal()] = Math.max(0, array.length(row)));
        open.removeIf(array -> lengths[array.ordinal()] > 0);
      }
    }
    return new BlockIndex(blocks, lengths, digest);
  }

  /** The index of all partitions, from those of each in order. */
  static BlockIndex join(List<BlockIndex> partitions) {
    int[] lengths = new int[partitions.get(0).lengths.length];
    List<Entry> blocks = new ArrayList<>();
    long first = 0;
    for (BlockIndex own : partitions) {
      Arrays.setAll(lengths, k -> lengths[k] > 0 ? lengths[k] : own.lengths[k]);
      for (Entry block : own.blocks) {
        blocks.add(
            new Entry(
                block.partition, block.position, first, block.rows, block.bytes, block.checksum));
        first += block.rows;
      }
    }
    return new BlockIndex(blocks, lengths, partitions.stream().mapToLong(BlockIndex::digest).sum());
  }

  long rows() {
    return blocks.isEmpty() ? 0 : blocks.get(blocks.size() - 1).end();
  }

  /**
   * At most so many ranges of about equal rows. A cut moves to the edge of a partition, where tasks
   * find their rows locally, unless that would unbalance them.
   */
  List<Range> ranges(int most) {
    long rows = rows();
    int count = (int) Math.max(1, Math.min(most, rows));
    NavigableSet<Long> edges = new TreeSet<>(List.of(0L, rows));
    blocks.stream().filter(block -> block.position == 0).forEach(block -> edges.add(block.first));
    List<Range> ranges = new ArrayList<>();
    long first = 0;
    for (int k = 1, from = 0, to = 0; k <= count; k++) {
      long even = Math.round((double) rows * k / count);
      long below = Objects.requireNonNull(edges.floor(even));
      long above = Objects.requireNonNull(edges.ceiling(even));
      long edge = even - below < above - even ? below : above;
      long end = Math.abs(edge - even) <= rows / count / 4 ? edge : even;
      while (from < to && blocks.get(from).end() <= first) {
        from++;
      }
      while (to < blocks.size() && blocks.get(to).first < end) {
        to++;
      }
      ranges.add(new Range(first, end, List.copyOf(blocks.subList(from, to))));
      first = end;
    }
    return ranges;
  }
}
