package dev.edgewise.jobs.methods.diffusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiffusionMethodsTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "stationary --samples 20000 # spectral-templates",
        "smooth --samples 5000 # spectral-templates --shift laplacian",
        "smooth --samples 5000 # spectral-templates --shift laplacian --model eigenvectors --tol"
            + " 1e-5",
        "nonstationary --samples 9000 # nonstationary",
        "nonstationary --samples 30000 --polynomial 0.2,1,-1 # nonstationary --filter symmetric",
        "heat --samples 2500 --noise 0.01 # heat-diffusion",
        "cgp --samples 3000 # cgp --lags 2"
      })
  void defaultsRecoverEachMethodsOwnModel(String model, String method) {
    Path planted = cli.run("simulate --nodes 20 --model " + model).folder();
    Result found =
        cli.learnAsOnACluster(
            method
                + (method.startsWith("nonstationary")
                    ? " --process-column process --input-covariances " + planted
                    : ""),
            planted);
    assertThat(found.manifest().get("converged").asBoolean()).isTrue();
    assertThat(cli.f1(found, planted)).isGreaterThan(0.85);
  }

  @Test
  void whatCannotBeIdentifiedIsSaid() throws IOException {
    Path few = cli.signals(Samples.correlated(1, 30, 12, 0.5));
    assertThat(cli.learn("spectral-templates --tol 1e-4", few).warnings())
        .contains("too few samples");
    Result ring =
        cli.learn(
            "spectral-templates --layout matrix",
            cli.signals(new double[][] {{3, 1, 0, 1}, {1, 3, 1, 0}, {0, 1, 3, 1}, {1, 0, 1, 3}}));
    assertThat(ring.warnings()).contains("1 pair of eigenvectors", "nearly equal");
    assertThat(ring.manifest().get("identifiable").asBoolean()).isFalse();
    assertThat(
            cli.refusal(
                "learn spectral-templates --layout matrix --input",
                cli.signals(Matrices.identity(3))))
        .contains("all eigenvalues");
    Path signals = cli.signals(Samples.correlated(1, 300, 3, 0.5));
    Path white = cli.file("src,dst,covariance\nv0,v0,1\nv1,v1,2\nv2,v2,1\nv0,v1,0.3\n");
    assertThat(
            cli.learn("nonstationary --filter symmetric", signals, "--input-covariances", white)
                .warnings())
        .contains("one process cannot identify");
    assertThat(
            cli.refusal(
                "learn nonstationary --input",
                signals,
                "--input-covariances",
                cli.file("src,dst,covariance\nv0,v0,1\nv1,v1,2\n")))
        .contains("no variance", "'v2'");
    assertThat(
            cli.refusal(
                "learn nonstationary --input",
                signals,
                "--input-covariances",
                cli.file(Files.readString(white).replace("0.3", "3"))))
        .contains("not positive definite");
  }

  @Test
  void anInfeasibleEpsilonGivesWayToTheLeast() throws IOException {
    Result result =
        cli.learn(
            "spectral-templates --model eigenvectors --epsilon 1e-9",
            cli.signals(Samples.correlated(2, 400, 8, 0.5)));
    double least = result.manifest().get("least_epsilon").asDouble();
    assertThat(least)
        .isGreaterThan(1e-3)
        .isEqualTo(result.manifest().at("/parameters/epsilon").asDouble());
    assertThat(result.warnings()).contains("The least feasible is " + Words.number(least));
  }

  @ParameterizedTest
  @ValueSource(strings = {"spectral-templates", "deconvolution", "heat-diffusion"})
  void constantNodesAreIsolatedAndMoveNothing(String method) throws IOException {
    double[][] x =
        Samples.mapped(
            Samples.correlated(3, 300, 8, 0.5),
            (column, value) -> column == 1 || column == 4 ? 2 : value);
    cli.learn(method, cli.signals(x))
        .assertSameGraph(cli.learn(method + " --exclude v1,v4", cli.signals(x)), 1e-4);
  }

  @Test
  void aSimilarityNeedsNoDiagonal() {
    Result found =
        cli.learn("deconvolution --layout matrix --edges 200", Cli.data("protein_bpt1/mi.csv"));
    assertThat(
            cli.run(
                    "evaluate --input",
                    found.folder(),
                    "--truth",
                    Cli.data("protein_bpt1/truth.csv"))
                .numbers("metrics", "recall")[0])
        .isGreaterThan(0.36);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "spectral-templates --epsilon 1 # only to --model eigenvectors",
        "spectral-templates --model eigenvectors --objective fiedler # only to --shift laplacian",
        "spectral-templates --shift laplacian --refine 0 # the complete graph",
        "spectral-templates --model eigenvectors --anchor r9c9 # --anchor",
        "deconvolution --radius 1 # below 1",
        "heat-diffusion --tau 0 # above 0",
        "heat-diffusion --layout matrix # needs the samples",
        "deconvolution --select ebic # only to the methods that have a --lambda"
      })
  void mistakesAreRefused(String command, String message) {
    assertThat(cli.refusal("learn " + command + " --input", Cli.DIGITS)).contains(message);
  }
}
