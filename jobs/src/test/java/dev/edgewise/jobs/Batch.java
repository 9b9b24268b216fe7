package dev.edgewise.jobs;

import dev.edgewise.jobs.engine.SparkStart;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.apache.spark.sql.SparkSession;

/**
 * Runs several commands under one spark-submit, which spares a test the start of a cluster for
 * each. A semicolon ends a command, and the command {@code sql} runs a statement.
 */
public final class Batch {
  private Batch() {}

  /** The options of spark-submit that make this the main class. */
  static List<String> options(java.nio.file.Path folder) throws IOException {
    java.nio.file.Path jar = folder.resolve("batch.jar");
    String entry = Batch.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new JarEntry(entry));
      Files.copy(java.nio.file.Path.of("target/test-classes", entry), out);
    }
    return List.of("--class", Batch.class.getName(), "--jars", jar.toString());
  }

  public static void main(String[] words) {
    int status = 0;
    for (int from = 0, to = 0; status == 0 && to < words.length; to++) {
      if (words[to].equals(";") && words[from].equals("sql")) {
        SparkSession.builder()
            .enableHiveSupport()
            .getOrCreate()
            .sql(words[from + 1])
            .collectAsList()
            .forEach(System.out::println);
        from = to + 1;
      } else if (words[to].equals(";")) {
        status =
            Main.execute(
                List.of(words).subList(from, to),
                new PrintWriter(System.out),
                new PrintWriter(System.err));
        from = to + 1;
      }
    }
    SparkStart.stop();
    System.exit(status);
  }
}
