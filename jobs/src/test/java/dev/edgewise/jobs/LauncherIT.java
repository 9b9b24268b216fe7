package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.linalg.Samples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, through the launcher. */
class LauncherIT {
  @TempDir Path folder;

  private Cli.Outcome launch(Map<String, String> environment, String command, Object... more)
      throws Exception {
    Path link = folder.resolve("linked edgewise");
    if (!Files.exists(link)) {
      Files.createSymbolicLink(link, Cli.PROJECT.resolve("edgewise"));
    }
    return Processes.run(
        folder,
        environment,
        Stream.concat(Stream.of(link.toString()), Cli.words(command, more).stream()).toList());
  }

  @Test
  void worksFromAnyFolderAndLocaleWithEitherBackend() throws Exception {
    Files.copy(Cli.DIGITS, folder.resolve("März 10:30.csv"));
    Result bundled =
        new Result(
            folder.resolve("a"),
            launch(
                Map.of("LC_ALL", "C"), "learn neighborhood --output a --input", "März 10:30.csv"));
    assertThat(bundled.outcome().status()).as(bundled.outcome().err()).isZero();
    assertThat(bundled.outcome().err().lines())
        .allMatch(
            line ->
                line.matches(
                    "(note|warning|start|moments|solve|write): .*|(Preparing|Building) .*"));
    assertThat(bundled.manifest().get("blas").asText()).isEqualTo("openblas");

    // No native library is bundled for this platform, so loading really fails.
    Map<String, String> elsewhere =
        Map.of(
            "EDGEWISE_JAVA_OPTS",
            "-Dorg.bytedeco.javacpp.platform=linux-riscv64",
            "EDGEWISE_MEMORY",
            "1g");
    Result fallback =
        new Result(
            folder.resolve("b"),
            launch(elsewhere, "learn neighborhood --output b --input", Cli.DIGITS));
    assertThat(fallback.outcome().status()).as(fallback.outcome().err()).isZero();
    assertThat(fallback.manifest().get("blas").asText()).isEqualTo("netlib");
    assertThat(fallback.warnings()).containsOnlyOnce("OpenBLAS did not load");
    assertThat(
            Samples.largestDifference(
                fallback.matrix("edges", "weight"), bundled.matrix("edges", "weight")))
        .isLessThan(1e-12);
  }

  @Test
  void helpStartsNoSparkAndMistakesExitWith2() throws Exception {
    Cli.Outcome help =
        launch(Map.of("EDGEWISE_JAVA_OPTS", "-Xlog:class+load"), "learn neighborhood --help");
    assertThat(help.out())
        .contains("--lambda", "dev.edgewise.jobs.Main")
        .doesNotContain("org.apache.spark.SparkContext ");
    Cli.Outcome refused =
        launch(Map.of(), "learn neighborhood --master nonsense --output c --input", Cli.DIGITS);
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).startsWith("error: --master 'nonsense'").hasLineCount(1);
  }
}
