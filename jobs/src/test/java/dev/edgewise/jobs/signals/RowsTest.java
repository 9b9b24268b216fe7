package dev.edgewise.jobs.signals;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.Scan;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.TimeColumn;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowsTest {
  @TempDir Path folder;

  private static double[][] collect(Signals signals) {
    return signals
        .parts()
        .map(
            (index, part) -> {
              List<double[]> all = new ArrayList<>();
              try (Rows rows = part.open()) {
                while (rows.next()) {
                  all.add(rows.numbers().clone());
                }
              }
              return all;
            })
        .collect("reading")
        .stream()
        .flatMap(List::stream)
        .toArray(double[][]::new);
  }

  private record Scanned(Scan parts, Projection projection) {
    Signals on(Engine engine) {
      return Signals.of(engine, parts, projection);
    }
  }

  private static Scanned scan(Path file, int parts, int keys) throws IOException {
    Storage storage = new Storage();
    SourceTable table =
        FileTable.open(
            storage,
            storage.resolve("--input", file.toString()),
            Reading.DETECTED,
            false,
            new Journal(new PrintWriter(new StringWriter())));
    return new Scanned(
        table.scan(parts),
        new Projection(
            table.columns().subList(keys, table.columns().size()),
            table.columns().subList(0, keys)));
  }

  private static Engine engine() {
    return Engine.spark(null, new Journal(new PrintWriter(new StringWriter())));
  }

  /** With more parts than columns, a column is ranked in several ranges. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 11})
  void ranksAverageTiesInAnyPartitioning(int parts) throws IOException {
    double[][] x =
        Samples.mapped(
            Samples.correlated(260, 300, 3, 0),
            (j, value) ->
                j == 0
                    ? value
                    : j == 1 ? Math.rint(value) : value > 1 ? Double.NaN : Math.rint(20 * value));
    try (Engine engine = engine()) {
      double[][] shares =
          Matrices.transposed(
              collect(
                  Ranks.of(
                      scan(new Cli(folder).signals(x), parts, 0).on(engine),
                      Missing.PAIRWISE,
                      Ranks.Score.SHARE)));
      for (int j = 0; j < 3; j++) {
        double[] values =
            Arrays.stream(Matrices.transposed(x)[j])
                .filter(Double::isFinite)
                .map(value -> value + 0.0)
                .toArray();
        assertThat(
                Arrays.stream(shares[j])
                    .filter(Double::isFinite)
                    .map(share -> share * (values.length + 1))
                    .toArray())
            .containsExactly(
                new org.apache.commons.math3.stat.ranking.NaturalRanking().rank(values),
                within(1e-10));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void differencesCrossCutsButNotSegments(int keys) throws IOException {
    List<String> lines =
        new ArrayList<>(
            IntStream.range(0, 40)
                .mapToObj(t -> (keys > 0 ? t / 20 + "," + t + "," : "") + t * t + "," + -t)
                .toList());
    if (keys > 0) {
      Collections.shuffle(lines, new Random(261));
    }
    Scanned scan =
        scan(
            new Cli(folder).file((keys > 0 ? "run,t," : "") + "a,b\n" + String.join("\n", lines)),
            30,
            keys);
    List<Column> texts = scan.projection().texts();
    try (Engine engine = engine()) {
      assertThat(
              collect(
                  Lagged.of(
                      scan.on(engine),
                      (keys > 0
                              ? new RowKeys(texts.get(0), TimeColumn.plain(texts.get(1)))
                              : new RowKeys(null, null))
                          .ordered(scan.on(engine), scan.parts()),
                      0,
                      true)))
          .isDeepEqualTo(
              IntStream.range(1, 40)
                  .filter(t -> keys == 0 || t != 20)
                  .mapToObj(t -> new double[] {2 * t - 1, -1})
                  .toArray(double[][]::new));
    }
  }
}
