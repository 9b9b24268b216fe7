package dev.edgewise.jobs.source.dataset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Read;
import dev.edgewise.jobs.source.Scanned;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.PeriodRule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.mllib.util.MLUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatasetTableTest {
  @TempDir Path folder;
  private final Engine engine = Scanned.cluster();
  private final List<DatasetTable> opened = new ArrayList<>();

  @AfterEach
  void stop() {
    opened.forEach(DatasetTable::close);
    engine.close();
  }

  private static Dataset<Row> data(int rows, int partitions, String... expressions) {
    return Cli.sql().range(0, rows, 1, partitions).selectExpr(expressions);
  }

  private DatasetTable open(Dataset<Row> data) {
    opened.add(DatasetTable.of("data", data, engine));
    return opened.get(opened.size() - 1);
  }

  private SourceTable written(Dataset<Row> data) throws IOException {
    Path path = new Cli(folder).fresh("");
    data.write().parquet(path.toString());
    return Read.of(path).table();
  }

  private SourceTable assertAsParquet(Dataset<Row> data) throws IOException {
    SourceTable file = written(data);
    SourceTable table = open(data);
    assertThat(table.columns()).isEqualTo(file.columns());
    List<String> lines = Scanned.lines(file);
    assertThat(table.estimatedRows()).isEqualTo(lines.size());
    for (int parts : new int[] {1, 3}) {
      assertThat(Scanned.inTasks(engine, table, parts)).isEqualTo(lines);
    }
    return table;
  }

  private static Map<Integer, JavaRDD<?>> stored() {
    return JavaSparkContext.fromSparkContext(Cli.sql().sparkContext()).getPersistentRDDs();
  }

  @Test
  void scalarsOfEveryTypeAreAsInParquet() throws IOException {
    String[] values = {
      "sin(id)",
      "double('nan')",
      "float(id / 3)",
      "9007199254740993L + id",
      "int(-id)",
      "smallint(id)",
      "tinyint(id)",
      "id % 2 = 0",
      "cast(id / 8 as decimal(7, 3))",
      "cast(-id / 7 as decimal(30, 12))",
      "concat('é ', id)",
      "binary(string(id))",
      "cast(id as varchar(5))",
      "date_add(date'1969-12-20', int(id))",
      "timestamp_micros(id * 1500250 - 9000000)",
      "timestamp_ntz'1960-01-01 00:00:01'",
      "make_ym_interval(1, int(id))",
      "make_dt_interval(int(id))"
    };
    assertAsParquet(
        data(
                40,
                2,
                IntStream.range(0, values.length)
                    .mapToObj(k -> "if(id = " + k + ", null, " + values[k] + ") as `c." + k + " x`")
                    .toArray(String[]::new))
            .selectExpr("*", "7 as __index_level_0__"));
  }

  @Test
  void arraysAreAsInParquet() throws IOException {
    assertAsParquet(
        data(
            30,
            3,
            "if(id < 5, null, array(sin(id), null, id)) as late",
            "array(float(id / 3), float(1)) as floats",
            "array(id % 2 = 0) as flags",
            "array(cast(id / 7 as decimal(25, 4)), null) as decimals",
            "cast(null as array<int>) as never"));
    assertThat(open(data(30, 3, "if(id < 25, null, array(id, 1)) as x")).columns()).hasSize(2);
  }

  @Test
  void vectorsAreAsInParquet() throws IOException {
    String[] names = {"p", "q", "r", "s", "t", "u"};
    Dataset<Row> flat =
        data(
            50,
            2,
            IntStream.range(0, 6)
                .mapToObj(k -> "if(id % 7 > " + k + ", sin(id + " + k + "), 0d) as " + names[k])
                .toArray(String[]::new));
    VectorAssembler assembler = new VectorAssembler().setInputCols(names);
    Dataset<Row> once = assembler.setOutputCol("features").transform(flat);
    assertThat(assertAsParquet(once).columns())
        .allMatch(Column::isElement)
        .extracting(Column::name)
        .containsExactly(names);
    Dataset<Row> twice = assembler.setOutputCol("again").transform(once);
    assertAsParquet(twice.selectExpr("*", "if(p = 0, null, again) as gaps"));
    assertAsParquet(MLUtils.convertVectorColumnsFromML(once, "features"));
  }

  @Test
  void localAndEmptyDataAreRead() throws IOException {
    assertAsParquet(Cli.sql().sql("select * from values (1, 'a'), (2, null) as t(n, s)"));
    assertAsParquet(
        data(60, 6, "id", "array(id, 1) as x").where("id between 10 and 19 or id = 45"));
    assertAsParquet(data(60, 3, "id", "array(id, 1) as x").where("sin(id) > 2"));
    assertAsParquet(data(60, 3, "id").where("false"));
  }

  @Test
  void badValuesAreRefusedWithTheirPlace() throws IOException {
    assertThatThrownBy(
            () -> Scanned.lines(open(data(30, 3, "if(id = 25, double('inf'), id) as b"))))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith("data, row 26, column 'b': 'Infinity' is not a finite");
    assertThatThrownBy(
            () ->
                Scanned.lines(open(data(30, 3, "if(id = 15, array(1d), array(1d, 2d, id)) as x"))))
        .isInstanceOf(Refusal.class)
        .hasMessageStartingWith(
            "data, row 16, column 'x': the array has 1 value, but others have 3");
    Dataset<Row> nested =
        data(3, 1, "struct(id, id as b) as s", "array('a') as t", "map(1, 2) as m");
    assertThat(open(nested).columns()).isEqualTo(written(nested).columns());
    assertThatThrownBy(() -> Scanned.lines(open(nested)))
        .hasMessageStartingWith("data, column 's': its type does not hold single values");
    assertThatThrownBy(() -> open(data(3, 1, "id", "id")))
        .hasMessageContaining("more than one column named 'id'");
  }

  @Test
  void partitionsAreJoinedAndCutInOrder() throws IOException {
    String wide = "transform(sequence(1, 100), k -> k + id) as x";
    SourceTable one = open(data(6000, 1, "id", wide));
    assertThat(one.bytes()).isGreaterThan(4 << 20);
    List<String> lines = Scanned.lines(written(data(6000, 1, "id", wide)));
    assertThat(Scanned.lines(one)).isEqualTo(lines);
    List<List<String>> cut = Scanned.parts(engine, one, 4);
    assertThat(cut).extracting(List::size).containsExactly(1500, 1500, 1500, 1500);
    assertThat(cut.stream().flatMap(List::stream).toList()).isEqualTo(lines);
    SourceTable many = open(data(130, 13, "id"));
    assertThat(Scanned.parts(engine, many, 3)).extracting(List::size).containsExactly(40, 50, 40);
    assertThat(Scanned.inTasks(engine, many, 3))
        .isEqualTo(Scanned.lines(written(data(130, 1, "id"))));
  }

  @Test
  void periodsAreFoundInADataset() throws IOException {
    SourceTable table = open(data(20_000, 2, "id", "id div 8000 as day"));
    Division division =
        Division.of(
            engine,
            table,
            new PeriodRule(table.require("day", ""), null, 0, false),
            2,
            Scanned.journal());
    assertThat(Scanned.inTasks(engine, division.table(1, Division.WHOLE), 2))
        .isEqualTo(
            IntStream.range(8000, 16_000).mapToObj(k -> "[" + k + ".0][" + k + "]").toList());
  }

  private static Dataset<Row> noise(LongAccumulator calls) {
    UDF0<Double> draw =
        () -> {
          calls.add(1);
          return (double) System.nanoTime();
        };
    Cli.sql()
        .udf()
        .register("draw", functions.udf(draw, DataTypes.DoubleType).asNondeterministic());
    return data(200, 3, "id").repartition(4).selectExpr("id", "draw() as x");
  }

  @Test
  void aDatasetIsEvaluatedOnceAndNotBeforeItIsUsed() throws IOException {
    LongAccumulator calls = Cli.sql().sparkContext().longAccumulator();
    SourceTable table = open(noise(calls));
    assertThat(calls.sum()).isZero();
    List<String> first = Scanned.inTasks(engine, table, 7);
    assertThat(Scanned.inTasks(engine, table, 2)).isEqualTo(first).hasSize(200);
    assertThat(calls.sum()).isEqualTo(200);
  }

  @Test
  void lostRowsAreUsedOnlyIfTheyComeOutTheSame() throws IOException {
    Set<Integer> before = Set.copyOf(stored().keySet());
    SourceTable steady = open(data(200, 3, "sin(id) as x"));
    SourceTable noisy = open(noise(Cli.sql().sparkContext().longAccumulator()));
    List<String> lines = Scanned.lines(steady);
    assertThat(Scanned.lines(noisy)).hasSize(200);
    stored().entrySet().stream()
        .filter(rdd -> !before.contains(rdd.getKey()))
        .forEach(rdd -> rdd.getValue().unpersist(true));
    assertThat(Scanned.inTasks(engine, steady, 2)).isEqualTo(lines);
    assertThatThrownBy(() -> Scanned.lines(noisy))
        .hasMessageStartingWith("Spark lost stored rows of data");
  }

  @Test
  void closingFreesItsOwnRowsAndLeavesTheUsersCache() {
    Dataset<Row> cached = data(100, 2, "id").cache();
    cached.count();
    Set<Integer> before = Set.copyOf(stored().keySet());
    try (DatasetTable table = DatasetTable.of("data", cached, engine)) {
      assertThat(table.estimatedRows()).isEqualTo(100);
      assertThat(stored()).hasSize(before.size() + 1);
    }
    assertThat(stored().keySet()).isEqualTo(before);
    assertThat(cached.storageLevel().useMemory()).isTrue();
    cached.unpersist();
  }
}
