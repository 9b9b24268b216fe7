package dev.edgewise.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.spark.ml.PipelineModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the Java of the manual's page on the library, as one program. */
class ManualTest {
  @TempDir Path folder;

  @Test
  void theExamplesRun() throws Exception {
    List<String> lines =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(Cli.PROJECT.resolve("docs/library.md")))
            .results()
            .flatMap(block -> block.group(1).lines())
            .map(
                line ->
                    line.replace("\"notebooks-", "\"" + Cli.PROJECT + "/notebooks-")
                        .replace("\"out/", "\"" + folder + "/"))
            .toList();
    Map<Boolean, String> parts =
        lines.stream()
            .collect(
                Collectors.partitioningBy(
                    line -> line.startsWith("import "), Collectors.joining("\n")));
    Path source =
        Files.writeString(
            folder.resolve("Manual.java"),
            "%s public class Manual { public static void run(org.apache.spark.sql.SparkSession spark) throws Exception {%s\n}}"
                .formatted(parts.get(true), parts.get(false)));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .isZero();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      loader
          .loadClass("Manual")
          .getMethod("run", org.apache.spark.sql.SparkSession.class)
          .invoke(null, Cli.sql());
    }
    Cli cli = new Cli(folder);
    Path macro = Cli.PROJECT.resolve("notebooks-free-samples/us-macro.csv");
    Network network = Network.load(Cli.sql(), folder + "/network");
    assertThat(network.edges().count()).isEqualTo(15);
    LibraryTest.assertSame(
        network, cli.learn("glasso --exclude quarter --transform diff --edges 15", macro));
    assertThat(Network.load(Cli.sql(), folder + "/later").edges().count()).isEqualTo(20);
    LibraryTest.assertSame(
        ((NetworkModel) PipelineModel.load(folder + "/pipeline").stages()[1]).network(),
        cli.learn("neighborhood --exclude quarter --lambda 0.2", macro));
  }
}
