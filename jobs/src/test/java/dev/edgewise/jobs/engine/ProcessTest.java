package dev.edgewise.jobs.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Storage;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only a process of its own shows: the classes that it loads, and how it ends. */
@Timeout(120)
class ProcessTest {
  @TempDir File folder;

  /** Writes a file in a task, which then sleeps for so many milliseconds, and tidies up. */
  public static void main(String[] words) {
    Termination.guard(
        () -> {
          SparkLog.setVerbose(false);
          Journal journal = new Journal(new PrintWriter(java.io.Writer.nullWriter()));
          try (Engine engine =
              words[0].equals("spark") || SparkStart.isSubmitted()
                  ? Engine.spark("local[1]", journal)
                  : Engine.threads(journal)) {
            work(engine, Long.parseLong(words[1]));
          } catch (Exception e) {
            e.printStackTrace();
          }
          return 0;
        });
    SparkStart.stop();
  }

  private static void work(Engine engine, long millis) throws IOException {
    Storage storage = new Storage();
    Path unfinished = storage.resolve("--output", "unfinished");
    try {
      engine.map(
          "sleeping",
          List.of(millis),
          time -> {
            storage.write(new Path(unfinished, "part"), new byte[1]);
            Thread.sleep(time);
            return storage.readAll(
                Listing.children(storage, unfinished, name -> true).get(0).getPath());
          });
    } finally {
      storage.delete(unfinished);
    }
  }

  private Process start(String engine, String millis) throws IOException {
    return new ProcessBuilder(
            System.getProperty("java.home") + "/bin/java",
            "@" + new File("../conf/jvm.options").getAbsolutePath(),
            "-XX:TieredStopAtLevel=1",
            "-Xlog:class+load:file=classes",
            "-cp",
            System.getProperty("java.class.path"),
            ProcessTest.class.getName(),
            engine,
            millis)
        .directory(folder)
        .redirectError(new File(folder, "err"))
        .start();
  }

  @Test
  void threadsOnLocalFilesLoadNeitherSparkNorHadoopsSettings() throws Exception {
    assertThat(start("threads", "0").waitFor()).isZero();
    assertThat(new File(folder, "err")).hasContent("");
    assertThat(Files.readAllLines(new File(folder, "classes").toPath()))
        .anyMatch(line -> line.contains("ThreadPartitions"))
        .filteredOn(
            line ->
                line.matches(
                    ".* (scala|org.apache.(spark|logging.log4j.core.LoggerContext|hadoop.(conf.Configuration"
                        + " |util.Shell|security.UserG))).*"))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"threads", "spark"})
  void sigtermPrintsOneLineAndLeavesNothingUnfinished(String engine) throws Exception {
    Process process = start(engine, "600000");
    try {
      while (process.isAlive() && !new File(folder, "unfinished/part").exists()) {
        Thread.sleep(20);
      }
      process.destroy();
      assertThat(process.waitFor()).isEqualTo(143);
      assertThat(Files.readAllLines(new File(folder, "err").toPath()))
          .filteredOn(line -> !line.startsWith("WARNING: "))
          .containsExactly("error: stopped by SIGTERM.");
      assertThat(new File(folder, "unfinished")).doesNotExist();
    } finally {
      process.destroyForcibly();
    }
  }
}
