package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A table's rows as lines of text, to compare what different tables and scans give. */
public final class Scanned {
  private Scanned() {}

  public static Journal journal() {
    return new Journal(new PrintWriter(new StringWriter()));
  }

  /** An engine whose values travel as they do on a cluster. */
  public static Engine cluster() {

    System.setProperty(Engine.AS_CLUSTER, "true");
    try {
      return Engine.spark(null, journal());
    } finally {
      System.clearProperty(Engine.AS_CLUSTER);
    }
  }

  /** The numeric columns as numbers, and all but the elements of arrays as text. */
  public static Projection everything(SourceTable table) {
    return new Projection(
        table.columns().stream().filter(Column::isNumeric).toList(),
        table.columns().stream().filter(column -> !column.isElement()).toList());
  }

  public static List<String> lines(Rows rows, Projection projection) throws IOException {
    List<String> lines = new ArrayList<>();
    try (rows) {
      while (rows.next()) {
        lines.add(
            Arrays.toString(rows.numbers())
                + IntStream.range(0, projection.texts().size()).mapToObj(rows::text).toList());
      }
    }
    return lines;
  }

  /** Everything, on the driver. */
  public static List<String> lines(SourceTable table) throws IOException {
    return lines(table.read(everything(table)), everything(table));
  }

  /** Everything by part, as the tasks see it. The driver must see the same in each part. */
  public static List<List<String>> parts(Engine engine, SourceTable table, int mostParts)
      throws IOException {
    Projection projection = everything(table);
    Scan scan = table.scan(mostParts);
    List<List<String>> parts =
        scan.open(engine, projection)
            .map((index, part) -> lines(part.open(), projection))
            .collect("reading");
    assertThat(parts).hasSize(scan.parts()).hasSizeBetween(1, mostParts);
    for (int part = 0; part < scan.parts(); part++) {
      assertThat(lines(scan.read(part, projection), projection)).isEqualTo(parts.get(part));
    }
    return parts;
  }

  /** The same, joined. */
  public static List<String> inTasks(Engine engine, SourceTable table, int mostParts)
      throws IOException {
    return parts(engine, table, mostParts).stream().flatMap(List::stream).toList();
  }
}
