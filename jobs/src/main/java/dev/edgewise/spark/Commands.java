package dev.edgewise.spark;

import dev.edgewise.jobs.diagnostics.NotConverged;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.options.JobFile;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.learn.LearnWorkflow;
import dev.edgewise.jobs.workflows.learn.Learner;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.publish.PublishWorkflow;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.RunOptions;
import dev.edgewise.jobs.workflows.run.Session;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Runs Edgewise's commands on a program's own Spark, and turns their refusals into exceptions. */
final class Commands {
  private Commands() {}

  static Storage storage(SparkSession spark) {
    return new Storage(spark.sparkContext().hadoopConfiguration());
  }

  /** The given folder, or the usual one. */
  static Path scratch(SparkSession spark, @Nullable String given) throws IOException {
    return given != null
        ? resolve(storage(spark), given)
        : usualScratch(spark)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "on a cluster without a shared default file system, set scratch() to a"
                            + " folder that the driver and all executors reach."));
  }

  /** A folder that the driver and all executors reach, if one is known. */
  static Optional<Path> usualScratch(SparkSession spark) throws IOException {
    SparkContext context = spark.sparkContext();
    Storage storage = storage(spark);
    if (context.getCheckpointDir().isDefined()) {
      return Optional.of(resolve(storage, context.getCheckpointDir().get()));
    }
    if (context.isLocal()) {
      return Optional.of(
          resolve(
              storage, "file:" + new File(System.getProperty("java.io.tmpdir")).getAbsolutePath()));
    }
    return Optional.of(FileSystem.get(storage.configuration()).getHomeDirectory())
        .filter(home -> !Storage.isLocal(home));
  }

  static Path resolve(Storage storage, String path) throws IOException {
    try {
      return storage.resolve("the path", path);
    } catch (Refusal e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private static OptionValues values(List<String> words) {
    Map<String, List<String>> texts = new LinkedHashMap<>();
    words.stream()
        .filter(word -> word.startsWith("--"))
        .map(word -> word.substring(2).split("=", 2))
        .forEach(pair -> texts.computeIfAbsent(pair[0], name -> new ArrayList<>()).add(pair[1]));
    return JobFile.beneath(
        words.get(0).equals("learn")
            ? Methods.named(words.get(1)).schema()
            : new OptionSchema(
                "edgewise publish", List.of(PublishWorkflow.class, RunOptions.class), List.of()),
        List.of(texts));
  }

  /** Refuses words that do not parse. */
  static void check(List<String> words) {
    try {
      values(words);
    } catch (Refusal e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Messages leave out the beginning of the paths of temporary copies. */
  static void run(Storage storage, List<String> words, Consumer<String> listener, String copies)
      throws IOException {
    String shown = Storage.display(new Path(copies)) + "/";
    PrintWriter messages =
        new PrintWriter(Writer.nullWriter()) {
          @Override
          public void println(String line) {
            listener.accept(line.replace(shown, ""));
          }
        };
    try {
      OptionValues values = values(words);
      Run.execute(
          words.get(0).equals("learn")
              ? new LearnWorkflow(new Learner(Methods.named(words.get(1)), values))
              : values.bind(PublishWorkflow.class),
          values,
          new Session(storage, messages, messages, null, journal -> Engine.spark(null, journal)));
    } catch (Exception e) {
      // Spark wraps what a task throws, in a checked exception that Scala does not declare.
      for (Throwable cause : Refusal.causes(e)) {
        String message = String.valueOf(cause.getMessage()).replace(shown, "");
        if (cause instanceof Refusal) {
          throw new IllegalArgumentException(message, e);
        }
        if (cause instanceof NotConverged) {
          throw new IllegalStateException(message, e);
        }
      }
      throw e;
    }
  }
}
