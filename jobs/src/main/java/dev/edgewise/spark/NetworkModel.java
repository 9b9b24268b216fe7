package dev.edgewise.spark;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.SparseRows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A learned graph as a pipeline stage. It adds a vector with, for each node in the order of the
 * vertices, the weighted sum of the row's values at the nodes that influence it. With periods, the
 * last one's graph counts.
 */
public final class NetworkModel extends Model<NetworkModel> implements MLWritable, OptionParams {
  private static final long serialVersionUID = 1;
  private static final String RESULT = "/result";

  private final String uid;
  private final StageParams declared;
  private final transient @Nullable Network network;

  /** A model without a graph, which only Spark's reader needs. */
  public NetworkModel(String uid) {
    this(uid, null);
  }

  NetworkModel(String uid, @Nullable Network network) {
    this.uid = uid;
    this.network = network;
    declared = StageParams.of(this);
  }

  /** The reader of what {@link #write} saved. */
  public static MLReader<NetworkModel> read() {
    return new MLReader<>() {
      @Override
      public NetworkModel load(String path) {
        DefaultParamsReader<NetworkModel> reader = new DefaultParamsReader<>();
        reader.session(sparkSession());
        NetworkModel bare = reader.load(path);
        try {
          Network network =
              Network.load(sparkSession(), path + RESULT)
                  .detached(bare.isSet(bare.scratch()) ? bare.getOrDefault(bare.scratch()) : null);
          return bare.copyValues(new NetworkModel(bare.uid, network), ParamMap.empty());
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  /** Opens a saved model. */
  public static NetworkModel load(String path) {
    return read().load(path);
  }

  /** The graph, with its tables and diagnostics. */
  public Network network() {
    return Objects.requireNonNull(network, "this model was neither fitted nor loaded");
  }

  @Override
  public String uid() {
    return uid;
  }

  /** See {@link NetworkEstimator#method}. */
  public Param<String> method() {
    return declared.method();
  }

  /** See {@link NetworkEstimator#options}. */
  public StringArrayParam options() {
    return declared.options();
  }

  /** See {@link NetworkEstimator#inputCol}. */
  public Param<String> inputCol() {
    return declared.inputCol();
  }

  /** See {@link NetworkEstimator#outputCol}. */
  public Param<String> outputCol() {
    return declared.outputCol();
  }

  /** See {@link NetworkEstimator#scratch}. */
  public Param<String> scratch() {
    return declared.scratch();
  }

  /** Sets {@link #inputCol}. */
  public NetworkModel setInputCol(String name) {
    set(inputCol(), name);
    return this;
  }

  /** Sets {@link #outputCol}. */
  public NetworkModel setOutputCol(String name) {
    set(outputCol(), name);
    return this;
  }

  /** A missing value makes the sums that use it NaN. */
  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    List<String> nodes =
        network().vertices().select("id").collectAsList().stream()
            .map(row -> row.getString(0))
            .toList();
    return data.withColumn(
        getOrDefault(outputCol()),
        NodeColumns.shifted(
            data.schema(),
            isSet(inputCol()) ? getOrDefault(inputCol()) : null,
            nodes,
            adjacency(nodes)));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return declared.transformSchema(this, schema);
  }

  @Override
  public NetworkModel copy(ParamMap extra) {
    return copyValues(new NetworkModel(uid, network), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new MLWriter() {
      /**
       * Spark deletes what is there before it writes, which must not be the only copy of the
       * tables.
       */
      @Override
      public void save(String path) throws IOException {
        Optional<Path> read = network().folder();
        if (read.isPresent()
            && Storage.real(read.get())
                .equals(Storage.real(Folders.resolve(sparkSession(), path + RESULT)))) {
          throw new IOException(
              "this model was loaded from "
                  + path
                  + ", and reads its tables there. Save it elsewhere.");
        }
        super.save(path);
      }

      @Override
      public void saveImpl(String path) {
        MLWriter metadata = new DefaultParamsWriter(NetworkModel.this);
        metadata.session(sparkSession());
        try {
          metadata.save(path);
          network().save(path + RESULT, false);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  private SparseRows adjacency(List<String> nodes) {
    Dataset<Row> edges = network().edges();
    if (network().tables().contains("periods")) {
      List<Row> periods = network().table("periods").select("period").collectAsList();
      edges =
          edges.filter(edges.col("period").equalTo(periods.get(periods.size() - 1).getString(0)));
    }
    Names names = new Names();
    nodes.forEach(names::numberOf);
    Graph.Builder graph = new Graph.Builder(nodes.size(), network().diagnostics().directed());
    edges
        .select("src", "dst", "weight")
        .toLocalIterator()
        .forEachRemaining(
            edge ->
                graph.add(
                    names.find(edge.getString(0)),
                    names.find(edge.getString(1)),
                    edge.getDouble(2)));
    return graph.build().adjacency();
  }
}
