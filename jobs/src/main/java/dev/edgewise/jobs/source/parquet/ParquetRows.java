package dev.edgewise.jobs.source.parquet;

import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TypedColumns;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.schema.MessageType;

/** A range of the rows of a Parquet file. */
final class ParquetRows implements Rows {
  private final ParquetFileReader reader;
  private final FileSlice slice;
  private final long end;
  private final Projection projection;
  private final ParquetBatch batch;
  private int nextGroup;

  /**
   * Positions in the file: the present row, and the bounds of the decoded batch and of its row
   * group.
   */
  private long row;

  private long batchStart;
  private long batchEnd;
  private long groupEnd;

  /** Takes over the reader, for the rows {@code [first, end)}. */
  ParquetRows(
      ParquetFileReader reader, FileSlice slice, long first, long end, Projection projection)
      throws IOException {
    this.reader = reader;
    this.slice = slice;
    this.end = end;
    this.projection = projection;
    row = first - 1;
    MessageType schema = reader.getFileMetaData().getSchema();

    for (boolean asNumber : new boolean[] {true, false}) {
      for (Column column : asNumber ? projection.numbers() : projection.texts()) {
        if (!ParquetBatch.fits(schema, column, asNumber)) {
          reader.close();
          throw TypedColumns.wrongType(slice.display(), column, asNumber);
        }
      }
    }
    batch = new ParquetBatch(schema, projection);
  }

  @Override
  public boolean next() throws IOException {
    if (++row >= end) {
      return false;
    }
    try {
      while (row >= batchEnd) {
        decodeBatch();
      }
    } catch (ParquetBatch.Ragged e) {
      row = batchStart + e.row;
      throw TypedColumns.ragged(where(), e.element, e.length);
    } catch (RuntimeException | EOFException e) {
      throw ParquetFile.damaged(slice, e);
    }
    TypedColumns.checkFinite(this, projection.numbers());
    return true;
  }

  @Override
  public double[] numbers() {
    return batch.numbers[(int) (row - batchStart)];
  }

  @Override
  public String text(int position) {
    return batch.texts[(int) (row - batchStart)][position];
  }

  @Override
  public String where() {
    return slice.display() + ", row " + (row + 1);
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private void decodeBatch() throws IOException {
    if (batchEnd == groupEnd) {
      batch.clear();
      List<BlockMetaData> groups = reader.getRowGroups();
      while (groupEnd <= row) {
        batchEnd = groupEnd;
        groupEnd += groups.get(nextGroup++).getRowCount();
      }
      batch.start(reader, nextGroup - 1);
    }
    batchStart = batchEnd;
    batchEnd = Math.min(groupEnd, batchStart + batch.numbers.length);
    batch.fill((int) (batchEnd - batchStart));
  }
}
