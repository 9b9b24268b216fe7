package dev.edgewise.jobs.source.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scanned;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.table.Table;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class MemoryTableTest {
  @Test
  void arraysGiveTheirRowsInAnyParts() throws IOException {
    double[][] rows = {{1, 2}, {Double.NaN, 4}, {5, 6.5}};
    SourceTable table = MemoryTable.of("x", List.of("a", "b"), rows);
    try (Engine engine = Scanned.cluster();
        Engine threads = Engine.threads(Scanned.journal())) {
      for (int parts : new int[] {1, 2, 9}) {
        assertThat(Scanned.inTasks(threads, table, parts)).isEqualTo(Scanned.lines(table));
        assertThat(Scanned.inTasks(engine, table, parts))
            .containsExactly("[1.0, 2.0][1.0, 2.0]", "[NaN, 4.0][, 4.0]", "[5.0, 6.5][5.0, 6.5]");
      }
      assertThat(Scanned.inTasks(engine, MemoryTable.of("x", List.of("a"), new double[0][]), 3))
          .isEmpty();
    }
  }

  @Test
  void aReaderCannotChangeTheArrays() throws IOException {
    double[][] rows = {{1, 2}};
    SourceTable table = MemoryTable.of("x", List.of("a", "b"), rows);
    try (Rows read = table.read(Scanned.everything(table))) {
      read.next();
      read.numbers()[0] = 9;
    }
    assertThat(rows[0]).containsExactly(1, 2);
  }

  @Test
  void badArraysAreRefusedWithTheirPlace() throws IOException {
    SourceTable table =
        MemoryTable.of(
            "x", List.of("a", "b"), new double[][] {{1, 2}, {3, Double.NEGATIVE_INFINITY}});
    assertThatThrownBy(() -> Scanned.lines(table))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("x, row 2, column 'b': '-Infinity'");
    Projection first = new Projection(table.columns().subList(0, 1), List.of());
    assertThat(Scanned.lines(table.read(first), first)).hasSize(2);
    assertThatThrownBy(() -> MemoryTable.of("x", List.of("a"), new double[][] {{1}, {1, 2}}))
        .hasMessageStartingWith("x, row 2: the row has 2 values");
    assertThatThrownBy(() -> MemoryTable.of("x", List.of("a", "a"), new double[0][]))
        .hasMessageContaining("more than one column named 'a'");
  }

  @Test
  void aResultTableTravelsAndIsReadAsEdges() throws IOException {
    SourceTable table =
        MemoryTable.of(
            "edges",
            Table.of("edges", 2)
                .text("src", k -> "n" + k)
                .integer("dst", k -> 7)
                .number("weight", k -> k + 0.5)
                .flag("kept", k -> k == 1));
    try (Engine engine = Scanned.cluster()) {
      assertThat(Scanned.inTasks(engine, table, 2))
          .containsExactly(
              "[7.0, 0.5, 0.0][n0, 7, 0.5, false]", "[7.0, 1.5, 1.0][n1, 7, 1.5, true]");
    }
    Names nodes = new Names();
    assertThat(EdgeList.read(table, nodes).weights()).containsExactly(0.5, 1.5);
    assertThat(nodes.list()).containsExactly("n0", "7", "n1");
    assertThatThrownBy(() -> EdgeList.read(table, nodes, "src"))
        .hasMessageContaining("column 'src': its type does not hold numbers");
  }
}
