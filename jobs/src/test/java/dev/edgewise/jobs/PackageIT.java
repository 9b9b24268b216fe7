package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a user gets: the archive, and a clone. */
@Tag("deployment")
class PackageIT {
  private static final String EXAMPLE =
      "learn neighborhood --input notebooks-free-samples/digits.csv --exclude"
          + " r7c0,r7c1,r7c2,r7c3,r7c4,r7c5,r7c6,r7c7 --output out/digits";

  @TempDir Path folder;

  private String run(Path place, Map<String, String> environment, List<String> command)
      throws Exception {
    Cli.Outcome outcome = Processes.run(place, environment, command);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    return outcome.out();
  }

  /** The summary that the README shows. */
  static String shown() throws IOException {
    String readme = Files.readString(Cli.PROJECT.resolve("README.md"));
    return readme.split("```text\n", -1)[1].split("```", -1)[0];
  }

  @Test
  void theArchiveRunsElsewhereWithOnlyAJdk() throws Exception {
    Path home = Files.createDirectory(folder.resolve("some place"));
    File[] archives = new File("target").listFiles((parent, name) -> name.endsWith(".tar.gz"));
    run(home, Map.of(), Cli.words("tar --strip-components=1 -xzf", archives[0].getAbsolutePath()));
    Map<String, String> bare =
        Map.of("HOME", folder.toString(), "EDGEWISE_JAVA_OPTS", "-Xlog:class+load:file=loaded.txt");
    assertThat(run(home, bare, Cli.words("./edgewise " + EXAMPLE))).isEqualTo(shown());
    run(home, bare, Cli.words("./edgewise run conf/nightly.conf --master local[2]"));
    assertThat(Files.readString(home.resolve("loaded.txt")))
        .contains("org.apache.spark.SparkContext")
        .doesNotContain(".m2", Cli.PROJECT.toString());
  }

  @Test
  void aCloneBuildsItselfAndStaysClean() throws Exception {
    assumeTrue(Files.exists(Cli.PROJECT.resolve(".git")), "this is no repository");
    Path clone = folder.resolve("a clone");
    run(
        folder,
        Map.of(),
        Cli.words("git -c safe.directory=* clone --quiet", "file://" + Cli.PROJECT, clone));
    assertThat(run(clone, Map.of(), Cli.words("./edgewise " + EXAMPLE))).isEqualTo(shown());
    assertThat(run(clone, Map.of(), Cli.words("git status --porcelain"))).isEmpty();
  }
}
