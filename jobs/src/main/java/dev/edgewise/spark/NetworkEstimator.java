package dev.edgewise.spark;

import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.FitRequest;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * The pipeline stage that learns a graph, by any method. Its model multiplies each row's signals by
 * the graph. Each option of the methods is a {@code Param}: see {@link OptionParams}.
 */
public final class NetworkEstimator extends Estimator<NetworkModel>
    implements MLWritable, OptionSetters {
  private static final long serialVersionUID = 1;

  private final String uid;
  private final StageParams declared;

  /** With a new identifier. */
  public NetworkEstimator() {
    this(Identifiable.randomUID("edgewise"));
  }

  /** With a given identifier, as Spark's reader needs. */
  public NetworkEstimator(String uid) {
    this.uid = uid;
    declared = StageParams.of(this);
  }

  /** The reader of what {@link #write} saved. */
  public static MLReader<NetworkEstimator> read() {
    return new DefaultParamsReader<>();
  }

  /** Opens a saved estimator. */
  public static NetworkEstimator load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The method, by its name on the command line. Default: {@code neighborhood}. */
  public Param<String> method() {
    return declared.method();
  }

  /**
   * The method's options, each as {@code name=value}. An option's own {@code Param} wins over its
   * entry here, and over one that settles the same, as {@code edges} and {@code lambda} do.
   */
  public StringArrayParam options() {
    return declared.options();
  }

  /**
   * A vector or array column that holds the signals. Default: the numeric columns are the nodes.
   */
  public Param<String> inputCol() {
    return declared.inputCol();
  }

  /** The column that the model adds. Default: {@code neighbors}. */
  public Param<String> outputCol() {
    return declared.outputCol();
  }

  /**
   * The folder of {@link DatasetLearner#scratch}, which also takes the copy of a large loaded
   * model.
   */
  public Param<String> scratch() {
    return declared.scratch();
  }

  /** Sets {@link #method}. */
  public NetworkEstimator setMethod(String name) {
    set(method(), name);
    return this;
  }

  /** Sets {@link #options}, such as {@code "lambda=0.1", "rule=and"}. */
  public NetworkEstimator setOptions(String... settings) {
    set(options(), settings.clone());
    return this;
  }

  /** Sets {@link #inputCol}. */
  public NetworkEstimator setInputCol(String name) {
    set(inputCol(), name);
    return this;
  }

  /** Sets {@link #outputCol}. */
  public NetworkEstimator setOutputCol(String name) {
    set(outputCol(), name);
    return this;
  }

  /** Sets {@link #scratch}. */
  public NetworkEstimator setScratch(String folder) {
    set(scratch(), folder);
    return this;
  }

  @Override
  public NetworkModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    FitRequest request = Failures.unchecked(this::request);
    Dataset<Row> rows =
        isSet(inputCol())
            ? Failures.unchecked(
                () -> NodeColumns.needed(data.toDF(), getOrDefault(inputCol()), request))
            : data.toDF();
    NetworkModel model = new NetworkModel(uid, DatasetLearner.learn(request, rows));
    return copyValues(model, ParamMap.empty()).setParent(this);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return declared.transformSchema(this, schema);
  }

  @Override
  public NetworkEstimator copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public MLWriter write() {
    return new DefaultParamsWriter(this);
  }

  private FitRequest request() {
    FitRequest request = FitRequest.of(getOrDefault(method()));
    OptionSchema schema = Methods.named(request.method()).schema();
    Set<String> settled = new HashSet<>();
    for (Param<?> param : params()) {
      if (isSet(param) && !declared.has(param)) {
        String name = param.name().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
        settled.add(schema.option(name).question());
        request = request.with(name, getOrDefault(param));
      }
    }
    for (String setting : getOrDefault(options())) {
      String[] parts = setting.split("=", 2);
      String name = parts[0].strip();
      if (!schema.has(name) || !settled.contains(schema.option(name).question())) {
        request = DatasetLearner.with(request, name, parts.length == 1 ? "true" : parts[1].strip());
      }
    }
    if (isSet(inputCol())) {
      request = request.with("columns", List.of(getOrDefault(inputCol())));
    }
    return isSet(scratch()) ? request.spillingTo(getOrDefault(scratch())) : request;
  }
}
