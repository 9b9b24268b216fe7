package dev.edgewise.spark;

import dev.edgewise.jobs.diagnostics.Words;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.sql.types.StructType;

/** The parameters that the estimator and its model share. */
record StageParams(
    Param<String> method,
    StringArrayParam options,
    Param<String> inputCol,
    Param<String> outputCol,
    Param<String> scratch)
    implements Serializable {
  static StageParams of(Params stage) {
    StageParams declared =
        new StageParams(
            new Param<>(stage, "method", "the method, as after 'learn' on the command line"),
            new StringArrayParam(stage, "options", "the method's options, each as name=value"),
            new Param<>(
                stage,
                "inputCol",
                "a vector or array column of the signals; unset for a column per node"),
            new Param<>(
                stage, "outputCol", "the vector of each node's weighted sum over its neighbours"),
            new Param<>(stage, "scratch", "a folder that the driver and all executors reach"));
    stage
        .defaultParamMap()
        .put(declared.method, "neighborhood")
        .put(declared.options, new String[0])
        .put(declared.outputCol, "neighbors");
    return declared;
  }

  boolean has(Param<?> param) {
    return List.of(method, options, inputCol, outputCol, scratch).contains(param);
  }

  StructType transformSchema(Params stage, StructType schema) {
    List<String> columns = List.of(schema.fieldNames());
    String added = stage.getOrDefault(outputCol);
    if (stage.isSet(inputCol) && !columns.contains(stage.getOrDefault(inputCol))) {
      throw new IllegalArgumentException(
          "there is no column "
              + Words.quote(stage.getOrDefault(inputCol))
              + " for inputCol, only "
              + Words.names(columns)
              + ".");
    }
    if (columns.contains(added)) {
      throw new IllegalArgumentException(
          "the column " + Words.quote(added) + " exists. Set another outputCol.");
    }
    return schema.add(added, SQLDataTypes.VectorType());
  }
}
