package dev.edgewise.jobs.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.results.report.ReportTable;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.memory.MemoryTable;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table by columns. Numbers cross as one block, and a column of text as codes and their labels.
 */
public final class Frame {
  private final List<Field> fields;
  private final int size;

  /** Column after column. A text has the position of its label, or -1 if it is missing. */
  private final DoubleBuffer cells;

  private final List<List<String>> labels;

  private Frame(List<Field> fields, int size, DoubleBuffer cells, List<List<String>> labels) {
    this.fields = fields;
    this.size = size;
    this.cells = cells;
    this.labels = labels;
  }

  /**
   * Another language's table.
   *
   * @param columns JSON: for each column its name, its type, and the labels of a text
   * @param cells doubles in the machine's order, which must stay as they are during a call
   */
  public static Frame of(String columns, int size, ByteBuffer cells) throws IOException {
    List<Field> fields = new ArrayList<>();
    List<List<String>> labels = new ArrayList<>();
    for (JsonNode column : Manifest.parse(columns)) {
      fields.add(new Field(column.get(0).asText(), Field.Type.valueOf(column.get(1).asText())));
      List<String> own = new ArrayList<>();
      column.path(2).forEach(label -> own.add(label.asText()));
      labels.add(own);
    }
    return new Frame(fields, size, cells.order(ByteOrder.nativeOrder()).asDoubleBuffer(), labels);
  }

  static Frame of(ReportTable table) throws IOException {
    List<Field> fields = table.fields();
    List<DoubleStream.Builder> columns =
        Stream.generate(DoubleStream::builder).limit(fields.size()).toList();
    List<Names> labels = Stream.generate(Names::new).limit(fields.size()).toList();
    table.writeTo(
        row -> {
          for (int k = 0; k < fields.size(); k++) {
            boolean text = fields.get(k).type() == Field.Type.TEXT;
            columns.get(k).add(text ? labels.get(k).numberOf(row.texts()[k]) : row.numbers()[k]);
          }
        });
    double[] cells = columns.stream().flatMapToDouble(DoubleStream.Builder::build).toArray();
    return new Frame(
        fields,
        cells.length / fields.size(),
        DoubleBuffer.wrap(cells),
        labels.stream().map(Names::list).toList());
  }

  /** The columns, as {@link #of(String, int, ByteBuffer)} takes them. */
  public String columns() throws IOException {
    return Manifest.print(
        IntStream.range(0, fields.size())
            .mapToObj(
                k -> List.of(fields.get(k).name(), fields.get(k).type().name(), labels.get(k)))
            .toList());
  }

  /** The cells of a table that a command made. */
  public double[] cells() {
    return cells.array();
  }

  SourceTable open(String name) {
    return MemoryTable.of(name, new Table(name, fields, size, this::fill));
  }

  private void fill(int index, Row row) {
    for (int k = 0; k < fields.size(); k++) {
      double cell = cells.get(k * size + index);
      row.numbers()[k] = cell;
      if (fields.get(k).type() == Field.Type.TEXT) {
        row.texts()[k] = cell < 0 ? "" : labels.get(k).get((int) cell);
      }
    }
  }
}
