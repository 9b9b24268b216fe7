package dev.edgewise.benchmarks;

import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Block;
import dev.edgewise.linalg.Matrices;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Whole commands on large inputs, each run once in a process of its own: start, scan and writing
 * included.
 */
final class ScaleBenchmark {
  private static final int FILES = 8;

  /** The bare pass is timed on so many nodes, and scaled by the square. */
  private static final int TIMED_NODES = 32_768;

  private ScaleBenchmark() {}

  static void neighborhood(Bench bench) throws Exception {
    String file = write(bench, 100_000, 500);
    report(
        bench,
        "neighborhood, N = 100,000, P = 500",
        barePass(bench, 100_000, 500, bench.engine.resources().slots()),
        "8g",
        "learn neighborhood --lambda 0.25",
        file);
  }

  static void pairs(Bench bench, String method) throws Exception {
    String file = write(bench, 200_000, 200);
    report(
        bench,
        method + ", N = 200,000, P = 200",
        barePass(bench, 200_000, 200, bench.engine.resources().slots()),
        "8g",
        "learn " + method,
        file);
  }

  static void growth(Bench bench) throws Exception {
    compare(
        bench,
        "moments, N = 200: P = 10M against 1M",
        "2g",
        "moments",
        write(bench, 200, 1_000_000),
        write(bench, 200, 10_000_000));
    compare(
        bench,
        "wide knn, P = 200: N = 100,000 against 10,000",
        "8g",
        "learn knn --plan wide",
        write(bench, 10_000, 200),
        write(bench, 100_000, 200));
  }

  static void executors(Bench bench) throws Exception {
    Bench.report(
        "bare dgemm, two cores",
        new Bench.Measure(barePass(bench, TIMED_NODES, 500, 2), Double.NaN),
        "one core",
        new Bench.Measure(barePass(bench, TIMED_NODES, 500, 1), Double.NaN));
    for (String[] run :
        new String[][] {
          {"moments", write(bench, 2000, 100_000)},
          {"learn neighborhood --lambda 0.25 --plan wide", write(bench, 25_000, 500)}
        }) {
      Bench.Measure two =
          new Bench.Measure(
              Launch.run(bench, "8g", run[0] + " --master local[2]", run[1]).working(), Double.NaN);
      String one = run[0] + " --master local[1]";
      Bench.report(
          run[0] + ", two cores, less the start",
          two,
          "one task at a time",
          new Bench.Measure(Launch.run(bench, "8g", one, run[1]).working(), Double.NaN));
      Bench.report(
          "the same",
          two,
          "one core for the whole JVM",
          new Bench.Measure(Launch.onOneCore(bench, "8g", one, run[1]).working(), Double.NaN));
    }
  }

  private static void report(
      Bench bench, String work, double bare, String heap, String command, String file)
      throws Exception {
    Launch ours = Launch.run(bench, heap, command, file);
    Bench.report(
        work + ours.memory(),
        new Bench.Measure(ours.seconds(), ours.residual()),
        "bare dgemm on each pair once",
        new Bench.Measure(bare, Double.NaN));
  }

  private static void compare(
      Bench bench, String work, String heap, String command, String small, String large)
      throws Exception {
    Launch first = Launch.run(bench, heap, command, small);
    Launch second = Launch.run(bench, heap, command, large);
    Bench.report(
        work + ", less the start" + first.memory(),
        new Bench.Measure(first.working(), Double.NaN),
        "the larger" + second.memory(),
        new Bench.Measure(second.working(), Double.NaN));
  }

  /**
   * The seconds that so many cores take for the products of N (N - 1) / 2 pairs, with operands in
   * place and results unread.
   */
  private static double barePass(Bench bench, int nodes, int samples, int slots) throws Exception {
    int side = 2048;
    int tiles = (TIMED_NODES / side) * (TIMED_NODES / side) / 2;
    double seconds =
        Bench.time(
                Bench.PEER_REPEATS,
                () ->
                    bench
                        .engine
                        .numbers(slots)
                        .map(
                            (index, slot) -> {
                              double[][] vectors =
                                  IntStream.range(0, side)
                                      .mapToObj(
                                          k -> new SplittableRandom(k).doubles(samples).toArray())
                                      .toArray(double[][]::new);
                              try (Block block = Matrices.block(vectors, samples);
                                  Block product = Backend.get().allocate(side, side)) {
                                IntStream.range(0, tiles / slots)
                                    .forEach(
                                        tile ->
                                            Backend.get()
                                                .innerProducts(
                                                    block, side, block, side, samples, product));
                              }
                              return slot;
                            })
                        .collect("multiplying"))
            .seconds();
    return seconds * Math.pow((double) nodes / TIMED_NODES, 2);
  }

  /**
   * Parquet with an array of floats per sample. Each node leans on the one before it and on the
   * 97th before.
   */
  static String write(Bench bench, int nodes, int samples) {
    String file = bench.file("scale-" + nodes + "-" + samples);
    StructType schema =
        new StructType().add("x", DataTypes.createArrayType(DataTypes.FloatType, false));
    SparkSession.builder()
        .getOrCreate()
        .range(0, samples, 1, FILES)
        .map(
            (MapFunction<Long, Row>)
                row -> {
                  SplittableRandom random = new SplittableRandom(row).split();
                  float[] x = new float[nodes];
                  for (int i = 0; i < nodes; i++) {
                    x[i] =
                        (float)
                            (random.nextGaussian()
                                + (i > 0 ? 0.4 * x[i - 1] : 0)
                                + (i > 96 ? 0.4 * x[i - 97] : 0));
                  }
                  return RowFactory.create((Object) x);
                },
            Encoders.row(schema))
        .write()
        .mode("overwrite")
        .option("parquet.enable.dictionary", false)
        .parquet(file);
    return file;
  }
}
