package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.engine.Engine;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The versions of what is running. */
public final class Versions {
  private Versions() {}

  public static String edgewise() {
    return built().get(0);
  }

  /** Those of Edgewise and of the Spark that it was built with. */
  private static List<String> built() {
    try (InputStream in =
        Objects.requireNonNull(Versions.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Spark is asked for its own only if it ran, since that loads it. */
  static Map<String, String> all(Engine engine) {
    return new TreeMap<>(
        Map.of(
            "edgewise",
            edgewise(),
            "java",
            Runtime.version().toString(),
            "spark",
            engine.name().equals("spark")
                ? org.apache.spark.package$.MODULE$.SPARK_VERSION()
                : built().get(1)));
  }
}
