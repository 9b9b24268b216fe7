package dev.edgewise.spark;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.SparkEngine;
import dev.edgewise.jobs.source.dataset.DatasetTable;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.FitRequest;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A method with typed options, ready to learn graphs from data sets. It is immutable.
 *
 * @param <S> the method's own class
 */
public abstract class DatasetLearner<S> {
  private final FitRequest request;
  private final Function<FitRequest, S> copy;

  DatasetLearner(FitRequest request, Function<FitRequest, S> copy) {
    this.request = request;
    this.copy = copy;
  }

  /**
   * Sets the folder for edges past a million, which the driver and all executors must reach. By
   * default it is Spark's checkpoint directory; without one, the temporary folder in local mode, or
   * the user's home on the cluster's file system. If there is none, all edges come to the driver.
   */
  public S scratch(String folder) {
    return copy.apply(request.spillingTo(folder));
  }

  /**
   * Sets where lines of progress, notes and warnings go as they happen. By default nothing is
   * printed.
   */
  public S listener(Consumer<String> lines) {
    return copy.apply(request.listening(lines));
  }

  /**
   * Learns a graph. The data set is evaluated once, into Spark's storage, so that every pass sees
   * the same rows in the same order.
   *
   * @param data what {@code --input} would hold: signals in the chosen layout, or events
   * @throws IllegalArgumentException for a bad option or bad data
   * @throws IllegalStateException if a fit does not converge under {@code strict}
   * @throws java.io.UncheckedIOException if storage fails
   */
  public Network fit(Dataset<Row> data) {
    return learn(request, data);
  }

  S set(String option, Object value) {
    return copy.apply(with(request, option, value));
  }

  static FitRequest with(FitRequest request, String option, Object value) {
    if (FitRequest.RESERVED.contains(option) || !option.matches("[a-z][-a-z0-9]*")) {
      throw new IllegalArgumentException(
          Words.quote(option)
              + " is not an option of the library. Give a method's flag without its dashes.");
    }
    if (value instanceof Dataset<?> table) {
      return request.with(option, source(table));
    }
    return request.with(option, value instanceof Network network ? network.asOption() : value);
  }

  static Network learn(FitRequest request, Dataset<Row> data) {
    SparkSession spark = data.sparkSession();
    return Failures.unchecked(
        () ->
            new Network(
                spark,
                request
                    .with("input", source(data))
                    .fit(
                        Folders.storage(spark),
                        journal -> SparkEngine.on(spark.sparkContext(), journal),
                        Folders.scratch(spark, request.scratch()).orElse(null))));
  }

  private static FitRequest.Source source(Dataset<?> table) {
    return (name, engine) -> DatasetTable.of(name, table.toDF(), engine);
  }
}
