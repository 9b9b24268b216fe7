package dev.edgewise.jobs.workflows.simulation;

import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.RowWriter;
import dev.edgewise.simulation.CascadeModel;
import dev.edgewise.simulation.ExcitedModel;
import dev.edgewise.simulation.SemModel;
import dev.edgewise.simulation.SignalModel;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** A model's samples as the rows of a table, in equal parts. */
record SimulatedTable(SignalModel model, long samples, int parts) implements Serializable {
  static String nodeName(int node) {
    return "v" + node;
  }

  String name() {
    return model instanceof CascadeModel ? "events" : "signals";
  }

  List<Field> fields() {
    List<Field> fields = new ArrayList<>();
    if (model instanceof CascadeModel) {
      fields.addAll(
          List.of(
              new Field("cascade", Field.Type.INTEGER),
              new Field("node", Field.Type.TEXT),
              new Field("time", Field.Type.NUMBER)));
    } else {
      for (String prefix : model instanceof SemModel ? List.of("", "u_") : List.of("")) {
        IntStream.range(0, model.timeline().nodes())
            .forEach(node -> fields.add(new Field(prefix + nodeName(node), Field.Type.NUMBER)));
      }
    }
    if (model instanceof ExcitedModel) {
      fields.add(new Field("process", Field.Type.INTEGER));
    }
    if (model.timeline().graphs().size() > 1) {
      fields.add(new Field("period", Field.Type.INTEGER));
    }
    return fields;
  }

  /** Writes a part, and returns its number of samples. */
  long write(int part, RowWriter writer) {
    long first = samples / parts * part + Math.min(part, samples % parts);
    boolean events = model instanceof CascadeModel;
    Row row = new Row(fields().size());
    AtomicLong position = new AtomicLong(first);
    long count = samples / parts + (part < samples % parts ? 1 : 0);
    model.generate(
        first,
        count,
        values -> {
          System.arraycopy(values, 0, row.numbers(), 0, values.length);
          if (events) {
            row.texts()[1] = nodeName((int) values[1]);
          }
          if (values.length < row.numbers().length) {
            row.numbers()[values.length] =
                model.timeline().periodOf(events ? (long) values[0] : position.getAndIncrement());
          }
          try {
            writer.write(row);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
    return count;
  }
}
