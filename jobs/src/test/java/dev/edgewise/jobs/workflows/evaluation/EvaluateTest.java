package dev.edgewise.jobs.workflows.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluateTest {
  @TempDir Path folder;
  private Cli cli;

  @BeforeEach
  void prepare() {
    cli = new Cli(folder);
  }

  /** The scores are those of AccuracyTest's case from scikit-learn. */
  @Test
  void scoresAnEdgeListAgainstATruthWithRepeatsLoopsAndZeros() throws IOException {
    Path found = cli.file("src,dst,weight\na,b,-0.9\nb,a,0.2\na,c,0.5\nd,a,-0.5\nc,d,0.1\n");
    Path truth = cli.file("SRC,Dst,weight\nb,a,1\na,b,1\na,d,1\nb,c,1\nc,c,1\nc,d,0\n");
    Map<String, String> scores =
        cli.run("evaluate --input", found, "--truth", truth).rows("metrics").get(0);
    assertThat(scores.values().stream().mapToDouble(Double::parseDouble).toArray())
        .containsExactly(
            new double[] {4, 3, 2, 0.5, 2.0 / 3, 4.0 / 7, 2.0 / 3, 13.0 / 18}, within(1e-15));
    assertThat(Cli.execute("evaluate --directed true --input", found, "--truth", truth).out())
        .contains("2 of 5 edges correct, and 4 true");
  }

  /**
   * The fixture has the nodes a, é and c, and one edge, between the first two. It must open in
   * every release.
   */
  @ParameterizedTest
  @ValueSource(strings = {"graph-1-csv", "graph-1-parquet"})
  void storedResultsOpenAndIsolatedNodesCount(String fixture) throws IOException {
    Path result = Path.of("src/test/resources/stored", fixture);
    assertThat(Cli.execute("evaluate --input", result, "--truth", cli.file("src,dst\né,a\n")).out())
        .contains("1 of 1 edge correct", "3 nodes")
        .containsPattern("auroc +1.0000");
    assertThat(
            Cli.execute("evaluate --input", result, "--truth", cli.file("src,dst\né,a\na,z\n"))
                .err())
        .contains("warning", "'z'");
    assertThat(cli.refusal("evaluate --input", result, "--truth", cli.file("src,dst\n1,2\n")))
        .contains("share no node");
    assertThat(cli.refusal("evaluate --input", result, "--truth", cli.file("one,other\na,c\n")))
        .contains("no column 'src'");
    assertThat(cli.refusal("evaluate --input", result, "--truth", cli.file("src,dst\na,\n")))
        .contains("line 2");
    assertThat(cli.refusal("evaluate --input", result, "--truth", cli.file("src,dst\n")))
        .contains("no edge");
    assertThat(
            cli.refusal(
                "evaluate --directed true --input", result, "--truth", cli.file("src,dst\na,c\n")))
        .contains("no direction");
  }
}
