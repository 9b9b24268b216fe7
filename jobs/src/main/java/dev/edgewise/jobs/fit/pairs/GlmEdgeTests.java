package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.glm.Design;
import dev.edgewise.glm.GlmFit;
import dev.edgewise.glm.Likelihood;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.inference.GlmRefits;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.problems.GlmRows;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.linalg.SparseRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Tests the edges among binary, count and continuous nodes, whose rows stay in their parts. */
public record GlmEdgeTests(EdgeTests tests, GlmRows data) {
  /** The most regressions in one pass, each of which returns a gradient over all nodes. */
  private static final int BATCH = 2048;

  /**
   * The discoveries.
   *
   * @param effects the matrix whose two entries for a pair average to its edge's weight
   */
  public GraphResult of(Function<GlmFit, SparseRows> effects) throws IOException {
    Diagnosis diagnosis = data.rows().diagnosis(data.profile().symptoms());
    SampleMoments sums = SampleMoments.ofComplete(tests.context().base(), data.rows(), 1);
    try (Partitions<Design> designs = data.designs()) {
      Likelihood whole = data.likelihood(designs);
      Likelihood rows = points -> inBatches(whole, points);
      return tests.of(
          sums.with(Evidence.of(sums.samples(), sums.pairCounts(), diagnosis)),
          EdgeModel.undirected(
              EdgeModel.Kind.PARTIAL_CORRELATION, sums.nodes().size(), data.glm().prior()),
          true,
          new GlmRefits(data.glm(), rows, diagnosis.inflationOfRows(), effects)::confirm);
    }
  }

  private static List<Likelihood.Expansion> inBatches(
      Likelihood rows, List<Likelihood.Point> points) {
    List<Likelihood.Expansion> sums = new ArrayList<>();
    for (int first = 0; first < points.size(); first += BATCH) {
      sums.addAll(
          rows.expand(List.copyOf(points.subList(first, Math.min(points.size(), first + BATCH)))));
    }
    return sums;
  }
}
