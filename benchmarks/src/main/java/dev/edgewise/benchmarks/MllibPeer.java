package dev.edgewise.benchmarks;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.stat.Correlation;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Times MLlib's correlation of a Parquet array column, and prints the seconds and the first two
 * nodes' correlation. It has its own process because two OpenBLAS libraries cannot share one.
 */
public final class MllibPeer {
  private MllibPeer() {}

  public static void main(String[] arguments) throws Exception {
    if (!(BLAS.getInstance() instanceof NativeBLAS)) {
      throw new IllegalStateException(
          "MLlib found no native BLAS, so the comparison would be unfair");
    }
    SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.maxResultSize", 0)
            .getOrCreate();
    try {
      Dataset<Row> arrays = spark.read().parquet(arguments[0]);
      Dataset<Row> vectors =
          arrays.select(org.apache.spark.ml.functions.array_to_vector(arrays.col("x")).as("x"));
      Bench.Timed<Matrix> timed =
          Bench.time(Bench.PEER_REPEATS, () -> Correlation.corr(vectors, "x").head().getAs(0));
      System.out.println(timed.seconds() + " " + timed.value().apply(0, 1));
    } finally {
      spark.stop();
    }
  }
}
