package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.EOFException;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.schema.MessageType;

/** A range of the rows of a Parquet file. */
final class ParquetRows implements Rows {
  private final ParquetFileReader reader;
  private final Slice slice;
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
  ParquetRows(ParquetFileReader reader, Slice slice, long first, long end, Projection projection)
      throws IOException {
    this.reader = reader;
    this.slice = slice;
    this.end = end;
    this.projection = projection;
    row = first - 1;
    MessageType schema = reader.getFileMetaData().getSchema();
    Set<String> fields = new HashSet<>();
    for (boolean asNumber : new boolean[] {true, false}) {
      for (Column column : asNumber ? projection.numbers() : projection.texts()) {
        if (!ParquetBatch.fits(schema, column, asNumber)) {
          reader.close();
          throw new Refusal(
              slice.display()
                  + ", column "
                  + Words.quote(column.field())
                  + ": its type does not hold "
                  + (asNumber ? "numbers" : "single values")
                  + ". Cast it, or leave it out.");
        }
        fields.add(column.field());
      }
    }
    reader.setRequestedSchema(
        new MessageType(
            schema.getName(),
            schema.getFields().stream()
                .filter(field -> fields.contains(field.getName()))
                .toList()));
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
      throw new Refusal(where() + ", " + e.getMessage(), e);
    } catch (RuntimeException | EOFException e) {
      throw ParquetFile.damaged(slice, e);
    }
    double[] numbers = numbers();
    for (int k = 0; k < numbers.length; k++) {
      if (Math.abs(numbers[k]) > Double.MAX_VALUE) {
        throw new Refusal(
            where()
                + ", column "
                + Words.quote(projection.numbers().get(k).name())
                + ": '"
                + numbers[k]
                + "' is not a finite number. Correct it, make it null if it is missing, or"
                + " --exclude the column.");
      }
    }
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
      batch.start(reader.readRowGroup(nextGroup - 1));
    }
    batchStart = batchEnd;
    batchEnd = Math.min(groupEnd, batchStart + batch.numbers.length);
    batch.fill((int) (batchEnd - batchStart));
  }
}
