package dev.edgewise.jobs.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** The versions of what is running. */
final class Versions {
  private Versions() {}

  static String edgewise() {
    try (InputStream in =
        Objects.requireNonNull(Versions.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Map<String, String> all() {
    return new TreeMap<>(
        Map.of(
            "edgewise",
            edgewise(),
            "java",
            Runtime.version().toString(),
            "spark",
            org.apache.spark.package$.MODULE$.SPARK_VERSION()));
  }
}
