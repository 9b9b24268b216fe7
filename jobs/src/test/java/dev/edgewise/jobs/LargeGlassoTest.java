package dev.edgewise.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The graphical lasso in a process whose heap is too small for the dense solver. */
class LargeGlassoTest {
  @TempDir static Path folder;
  private static Cli cli;
  private static Path signals;

  /** A chain of 2,000 nodes, in whole numbers, so that the file is small enough to spare Spark. */
  @BeforeAll
  static void plant() throws IOException {
    cli = new Cli(folder);
    double[][] x = Samples.mapped(Samples.correlated(1, 180, 2000, 0), (j, v) -> Math.rint(3 * v));
    signals = cli.file(Tables.csv(Tables.names(2000), x).replace(".0", ""));
  }

  private static Result inSmallHeap(String options) throws Exception {
    return cli.learnInHeap("100m", "glasso " + options, signals);
  }

  @Test
  void aGivenPenaltyHasTheDenseSolversGraph() throws Exception {
    Result sparse = inSmallHeap("--lambda 0.3 --strict");
    assertThat(sparse.outcome().status()).as(sparse.outcome().err()).isZero();
    assertThat(sparse.manifest().get("optimality_residual").asDouble()).isBetween(0.0, 1e-8);
    assertThat(sparse.manifest().get("duality_gap").asDouble()).isBetween(0.0, 1e-8);
    sparse.assertSameGraph(cli.learn("glasso --lambda 0.3", signals), 1e-7);
  }

  @Test
  void aChosenPenaltyAndADenseGraphAreRefused() throws Exception {
    Cli.Outcome chosen = inSmallHeap("").outcome();
    assertThat(chosen.status()).isEqualTo(2);
    assertThat(chosen.err()).contains("nodes are connected", "give --lambda");
    Cli.Outcome dense = inSmallHeap("--lambda 0.05").outcome();
    assertThat(dense.status()).isEqualTo(2);
    assertThat(dense.err()).contains("2,000 nodes are connected", "use a larger --lambda");
  }
}
