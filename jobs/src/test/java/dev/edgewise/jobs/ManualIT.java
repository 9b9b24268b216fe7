package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs every command of the manual and every sample job, in order, in a folder like a fresh
 * checkout.
 */
@Tag("deployment")
class ManualIT {
  @TempDir Path folder;

  @Test
  void everyCommandRuns() throws Exception {
    for (String part : List.of("conf", "notebooks-free-samples")) {
      Files.createSymbolicLink(folder.resolve(part), Cli.PROJECT.resolve(part));
    }
    List<Path> pages = new ArrayList<>(Cli.pages());
    Arrays.stream(
            Cli.PROJECT
                .resolve("conf")
                .toFile()
                .listFiles((parent, name) -> name.endsWith(".conf")))
        .map(File::toPath)
        .forEach(pages::add);
    Set<String> commands = new LinkedHashSet<>();
    for (Path page : pages) {
      Files.readAllLines(page).stream()
          .filter(line -> line.matches("(    |# )\\./edgewise [^\\[]*"))
          .forEach(line -> commands.add(line.replaceFirst(".*?edgewise ", "")));
    }
    assertThat(commands).hasSizeGreaterThan(35);
    List<String> words =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "@" + Cli.PROJECT.resolve("conf/jvm.options"),
                "-Xmx2g",
                "-cp",
                String.join(
                    File.pathSeparator,
                    Cli.PROJECT + "/jobs/target/edgewise.jar",
                    Cli.PROJECT + "/jobs/target/test-classes",
                    Files.readString(Path.of("target/spark.classpath")).strip()),
                Batch.class.getName()));
    // Pages stand alone, so two may write the same output.
    commands.forEach(
        command ->
            words.addAll(
                Cli.words(
                    command
                        + (command.matches("(report|evaluate|schema|check).*|.*--overwrite.*")
                            ? " ;"
                            : " --overwrite ;"))));
    Cli.Outcome outcome = Processes.run(folder, Map.of(), words);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out()).doesNotContain("NOT CONVERGED").contains(PackageIT.shown());
  }
}
