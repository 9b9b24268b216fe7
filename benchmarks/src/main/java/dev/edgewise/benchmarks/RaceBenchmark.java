package dev.edgewise.benchmarks;

import dev.edgewise.diagnosis.Inflation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Whole processes from a file to its edges, against the short script that a user would write. The
 * peer's error is the share of the pairs that only one side has.
 */
final class RaceBenchmark {
  private static final String THRESHOLD = "correlation --threshold 0.2";

  /** A script that takes longer runs only once. */
  private static final double LONG_SECONDS = 15;

  private RaceBenchmark() {}

  /** Files as three writers leave them by default. */
  static void files(Bench bench, String format, int nodes, int rows) throws Exception {

    for (String writer : List.of("pyarrow", "DuckDB", "Spark")) {
      String file =
          writer.equals("Spark")
              ? bySpark(bench, format, nodes, rows)
              : write(bench, writer.toLowerCase(Locale.ROOT), format, nodes, rows);
      race(
          bench,
          size(nodes, rows) + ", " + format + " from " + writer,
          THRESHOLD,
          file,
          "pyarrow and NumPy",
          "race.py",
          "threshold");
    }
  }

  static void methods(Bench bench) throws Exception {
    String lassos = "neighborhood --lambda 0.15 --rule or";
    race(
        bench,
        size(11, 7000),
        lassos,
        write(bench, "pyarrow", "csv", 11, 7000),
        "scikit-learn",
        "race.py",
        "lassos");
    race(
        bench,
        size(5000, 1000),
        lassos,
        write(bench, "pyarrow", "parquet", 5000, 1000),
        "scikit-learn",
        "race.py",
        "lassos");
    race(
        bench,
        size(50_000, 200),
        "correlation --top-k 10",
        write(bench, "pyarrow", "csv", 50_000, 200),
        "NumPy in single precision",
        "race.py",
        "top");
    race(
        bench,
        "S&P 500",
        "glasso --lambda 0.03",
        NeighborhoodBenchmark.stockReturns(bench),
        "R glassoFast",
        "race.R",
        "0.03");
    race(
        bench,
        size(4000, 1000),
        "glasso --lambda 0.1",
        write(bench, "pyarrow", "csv", 4000, 1000),
        "R glassoFast",
        "race.R",
        "0.1");
  }

  private static void race(
      Bench bench,
      String data,
      String method,
      String file,
      String peer,
      String script,
      String argument)
      throws Exception {
    double[] ours = new double[Bench.PEER_REPEATS];
    double[] theirs = new double[ours.length];
    String edges = bench.file("peer.csv");
    for (int k = 0; k < ours.length; k++) {
      ours[k] =
          Launch.run(bench, "", "learn " + method + " --format csv --no-report", file).seconds();
      long start = System.nanoTime();
      if (theirs[0] < LONG_SECONDS) {
        Bench.script(script, List.of(argument, file, edges));
      }
      theirs[k] = theirs[0] < LONG_SECONDS ? (System.nanoTime() - start) / 1e9 : theirs[0];
    }
    Set<Set<String>> found = pairs(bench.file("result/edges.csv"));
    Set<Set<String>> expected = pairs(edges);
    double common = (double) found.stream().filter(expected::contains).count();
    Bench.report(
        "`" + method + "`, " + data,
        new Bench.Measure(Inflation.median(ours), Double.NaN),
        peer,
        new Bench.Measure(
            Inflation.median(theirs), 1 - common / (found.size() + expected.size() - common)));
  }

  private static String write(Bench bench, String writer, String format, int nodes, int rows)
      throws Exception {
    String file = bench.file(writer + "-" + nodes + "." + format);
    Bench.script(
        "race.py", List.of("write", writer, Integer.toString(nodes), Integer.toString(rows), file));
    return file;
  }

  /** The same model, as one file. Node i leans on node i / 2. */
  private static String bySpark(Bench bench, String format, int nodes, int rows)
      throws IOException {
    String folder = bench.file("spark-" + format);
    StructType schema =
        DataTypes.createStructType(
            IntStream.range(0, nodes)
                .mapToObj(i -> DataTypes.createStructField("n" + i, DataTypes.DoubleType, true))
                .toList());
    SparkSession.builder()
        .getOrCreate()
        .range(0, rows, 1, 1)
        .map(
            (MapFunction<Long, Row>)
                row -> {
                  SplittableRandom random = new SplittableRandom(row).split();
                  double[] x = new double[nodes];
                  Arrays.setAll(
                      x,
                      i -> Math.rint(1e6 * (0.85 * random.nextGaussian() + 0.5 * x[i / 2])) / 1e6);
                  return RowFactory.create(Arrays.stream(x).boxed().toArray());
                },
            Encoders.row(schema))
        .write()
        .option("header", true)
        .format(format)
        .save(folder);
    try (Stream<Path> parts = Files.list(Path.of(folder))) {
      return parts
          .map(Path::toString)
          .filter(name -> name.endsWith(format))
          .findFirst()
          .orElseThrow();
    }
  }

  private static Set<Set<String>> pairs(String table) throws IOException {
    return Files.readAllLines(Path.of(table)).stream()
        .skip(1)
        .map(line -> Set.of(Arrays.copyOf(line.split(",", -1), 2)))
        .collect(Collectors.toSet());
  }

  private static String size(int nodes, int rows) {
    return String.format(Locale.ROOT, "%,d x %,d", nodes, rows);
  }
}
