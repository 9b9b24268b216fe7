package dev.edgewise.benchmarks;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Block;
import dev.edgewise.linalg.Gram;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * A correlation matrix from files, scan included. The error is that of the first two nodes'
 * correlation, against exact arithmetic.
 */
final class MomentsBenchmark {
  private static final int FILES = 8;

  private MomentsBenchmark() {}

  static void run(Bench bench, int nodes, int samples) throws Exception {
    SparkSession spark = SparkSession.builder().getOrCreate();
    String file = bench.file("moments-" + nodes);
    StructType schema = new StructType().add("x", DataTypes.createArrayType(DataTypes.DoubleType));
    spark
        .range(0, samples, 1, FILES)
        .map(
            (MapFunction<Long, Row>) row -> RowFactory.create((Object) sample(row, nodes)),
            Encoders.row(schema))
        .write()
        .parquet(file);
    double exact = exactCorrelation(samples);
    String work = "moments from Parquet, N = " + nodes + ", P = " + samples;

    Bench.Timed<Gram> ours = Bench.time(Bench.REPEATS, () -> correlation(bench, file, true));
    Bench.Measure measured =
        new Bench.Measure(ours.seconds(), Math.abs(ours.value().entry(0, 1) - exact));
    Bench.report(work, measured, "the same without the diagnosis", unexamined(bench, file));
    double products =
        Bench.time(Bench.REPEATS, () -> bareProducts(bench, nodes, samples)).seconds();
    double ownScan = Bench.time(Bench.REPEATS, () -> ownScan(bench, file)).seconds();
    Bench.report(
        work,
        measured,
        "Edgewise's scan plus bare dsyrk",
        new Bench.Measure(ownScan + products, Double.NaN));
    Dataset<Row> arrays = spark.read().parquet(file);
    double sqlScan =
        Bench.time(
                Bench.PEER_REPEATS,
                () ->
                    arrays
                        .select("x")
                        .queryExecution()
                        .toRdd()
                        .toJavaRDD()
                        .map(row -> row.getArray(0).toDoubleArray()[0])
                        .reduce(Double::sum))
            .seconds();
    Bench.report(
        work,
        measured,
        "Spark SQL's scan plus bare dsyrk",
        new Bench.Measure(sqlScan + products, Double.NaN));

    Bench.Measure mllib = bench.peer(MllibPeer.class, List.of(file));
    Bench.report(
        work,
        measured,
        "MLlib on native BLAS",
        new Bench.Measure(mllib.seconds(), Math.abs(mllib.error() - exact)));
  }

  static void csv(Bench bench) throws Exception {
    String folder = bench.file("csv");
    Bench.edgewise("simulate", "--nodes", "200", "--samples", "100000", "--output", folder);
    String file = folder + "/signals.csv";
    double ours = Bench.time(Bench.REPEATS, () -> correlation(bench, file, true)).seconds();
    Bench.report(
        "moments from CSV",
        new Bench.Measure(ours, Double.NaN),
        "the same without the diagnosis",
        unexamined(bench, file));
    StructType schema = new StructType();
    for (Column column : bench.table(file).columns()) {
      schema = schema.add(column.name(), DataTypes.DoubleType);
    }
    Dataset<Row> rows =
        SparkSession.builder().getOrCreate().read().schema(schema).option("header", true).csv(file);
    double theirs =
        Bench.time(Bench.PEER_REPEATS, () -> rows.select("*").queryExecution().toRdd().count())
            .seconds();
    Bench.report(
        "moments from "
            + Words.bytes((double) bench.table(file).bytes())
            + " of CSV, N = 200, P = 100000",
        new Bench.Measure(ours, Double.NaN),
        "Spark SQL's scan alone",
        new Bench.Measure(theirs, Double.NaN));
  }

  private static double[] sample(long row, int nodes) {
    SplittableRandom random = new SplittableRandom(row);
    double[] values = new double[nodes];
    Arrays.setAll(values, i -> 100 + random.nextGaussian() + (i == 0 ? 0 : values[i - 1] / 2));
    return values;
  }

  private static double exactCorrelation(int samples) {
    BigDecimal[][] sums = new BigDecimal[3][3];
    Arrays.stream(sums).forEach(row -> Arrays.fill(row, BigDecimal.ZERO));
    for (int row = 0; row < samples; row++) {
      double[] pair = sample(row, 2);
      BigDecimal[] x = {new BigDecimal(pair[0]), new BigDecimal(pair[1]), BigDecimal.ONE};
      for (int k = 0; k < 9; k++) {
        sums[k / 3][k % 3] = sums[k / 3][k % 3].add(x[k / 3].multiply(x[k % 3]));
      }
    }
    BiFunction<Integer, Integer, BigDecimal> centred =
        (i, j) -> sums[i][j].multiply(sums[2][2]).subtract(sums[i][2].multiply(sums[j][2]));
    return centred
        .apply(0, 1)
        .divide(
            centred.apply(0, 0).multiply(centred.apply(1, 1)).sqrt(MathContext.DECIMAL128),
            MathContext.DECIMAL128)
        .doubleValue();
  }

  private static Bench.Measure unexamined(Bench bench, String file) throws Exception {
    return new Bench.Measure(
        Bench.time(Bench.REPEATS, () -> correlation(bench, file, false)).seconds(), Double.NaN);
  }

  private static Gram correlation(Bench bench, String file, boolean examined) throws IOException {
    SourceTable table = bench.table(file);
    Plan plan =
        Plan.choose(
            Plan.Shape.AUTO,
            new Plan.Size(
                table.columns().size(), 1, table.estimatedRows(), table.bytes(), Set.of()),
            bench.engine.resources());
    return MomentsPass.run(
            Signals.of(
                bench.engine, table.scan(plan.tasks()), new Projection(table.columns(), List.of())),
            table.columns().size(),
            plan,
            examined
                ? Examination.of(table.columns().stream().map(Column::name).toList())
                : Examination.NONE)
        .moments()
        .gram(true);
  }

  private static List<Double> ownScan(Bench bench, String file) throws IOException {
    SourceTable table = bench.table(file);
    return table
        .scan(bench.engine.resources().slots())
        .open(bench.engine, new Projection(table.columns(), List.of()))
        .map(
            (index, part) -> {
              double sum = 0;
              try (Rows rows = part.open()) {
                while (rows.next()) {
                  sum += rows.numbers()[0];
                }
              }
              return sum;
            })
        .collect("scanning");
  }

  /** The same products on a block that is already in place, a share on each core. */
  private static List<Integer> bareProducts(Bench bench, int nodes, int samples) {
    int slots = bench.engine.resources().slots();
    int depth = 1000;
    return bench.engine.map(
        "multiplying",
        Collections.nCopies(slots, samples / slots),
        rows -> {
          Backend backend = Backend.get();
          try (Block block = backend.allocate(nodes, depth);
              Block sum = backend.allocate(nodes, nodes)) {
            double[] values = sample(0, nodes);
            IntStream.range(0, depth).forEach(column -> block.write(column, values, nodes));
            for (int done = 0; done < rows; done += depth) {
              backend.addOuterProducts(1, block, 0, Math.min(depth, rows - done), sum);
            }
          }
          return rows;
        });
  }
}
