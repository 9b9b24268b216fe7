package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Association;
import dev.edgewise.pairs.Discoveries;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Which pairs become edges, for the methods that test every pair. */
public record TestOptions(
    @Group Significance level,
    @Option(
            range = "[0,)",
            settles = EdgeCount.QUESTION,
            help = "Keep the pairs whose weight is at least this large, whatever its sign.")
        @Nullable Double threshold,
    @Option(
            label = "K",
            range = "[1,)",
            settles = EdgeCount.QUESTION,
            help = "Keep each node's K strongest pairs.")
        @Nullable Integer topK,
    @Group EdgeCount count,
    @Group EdgeLimits limits) {

  /**
   * Pairs, and how to read their values.
   *
   * @param varying the nodes whose pairs are tested
   * @param testable whether their p-values mean anything
   */
  public record Measured(
      List<String> nodes,
      int[] varying,
      long samples,
      boolean testable,
      Pairs pairs,
      Association association) {
    /** Of nodes with these moments. */
    public static Measured of(
        SampleMoments signals, boolean testable, Pairs pairs, Association association) {
      Moments moments = signals.moments();
      return new Measured(
          signals.nodes(),
          IntStream.range(0, signals.nodes().size())
              .filter(node -> !moments.isConstant(node))
              .toArray(),
          moments.count(),
          testable && moments.count() > 0,
          pairs,
          association);
    }
  }

  /** Whether the tests decide, so that the number of samples must be known. */
  public boolean decidesByTests() {
    return threshold == null && topK == null && count.edges() == null;
  }

  /**
   * Chooses the edges. Only the pairs that may be edges are tested, and count in the correction.
   */
  public GraphResult choose(Measured measured, FitContext context) throws IOException {
    EdgePrior prior = limits.prior(measured.nodes, false, context);
    Association association =
        prior.isEmpty()
            ? measured.association
            : measured.association.restricted(prior, measured.varying);
    PairTests edges = new PairTests(measured.nodes, measured.samples, association);
    PairChooser chooser = new PairChooser(context);
    return context
        .base()
        .stage(
            "solve",
            () ->
                measured.testable
                    ? test(chooser, edges, measured)
                        .withRemark(rule() + ", of " + Words.count(association.tests(), "pair"))
                    : edges
                        .untested(strongest(chooser, measured.pairs, association))
                        .withRemark(rule()));
  }

  private GraphResult test(PairChooser chooser, PairTests edges, Measured measured) {
    Association association = edges.association();
    Discoveries discoveries = new Discoveries(measured.pairs, association, level.correction());
    ChosenPairs chosen;
    if (decidesByTests()) {
      double floor = Backend.get().onAllCores(discoveries::ranking).floor(level.fdr());
      Pairs pairs = association.isBySize() ? measured.pairs.atLeast(floor) : measured.pairs;
      chosen = chooser.above(pairs, association::evidence, floor);
    } else {
      chosen = screened(chooser, discoveries, measured, association);
    }
    if (chosen instanceof ChosenPairs.Few few) {
      return edges.tested(
          decidesByTests()
              ? discoveries.at(level.fdr(), few.pairs())
              : discoveries.of(few.pairs()));
    }
    return edges.tested(
        (ChosenPairs.Many) chosen, discoveries.ranking(), decidesByTests() ? level.fdr() : 1);
  }

  /** Looks at the large values alone, and at all only if that leaves a place unfilled. */
  private ChosenPairs screened(
      PairChooser chooser, Discoveries discoveries, Measured measured, Association association) {
    Integer inAll = count.edges();
    double partners =
        topK != null ? topK : inAll != null ? 2.0 * inAll / measured.varying.length : 0;
    double floor = discoveries.floor((double) measured.samples, partners);
    if (threshold != null || floor == 0) {
      double least = threshold == null ? 0 : Math.min(floor, 0.999 * threshold);
      return strongest(chooser, discoveries.watched(least), association);
    }
    ChosenPairs chosen = strongest(chooser, discoveries.watched(floor), association);
    PairList pairs = ((ChosenPairs.Few) chosen).pairs();
    int[] degrees = new int[measured.nodes.size()];
    int sure = 0;
    for (int at = 0; at < pairs.size(); at++) {
      if (Math.abs(pairs.value(at)) > 1.001 * floor) {
        degrees[pairs.lower(at)]++;
        degrees[pairs.higher(at)]++;
        sure++;
      }
    }
    boolean filled =
        inAll != null
            ? sure == inAll
            : Arrays.stream(measured.varying).allMatch(node -> degrees[node] >= partners);
    return filled ? chosen : strongest(chooser, discoveries.watched(), association);
  }

  private ChosenPairs strongest(PairChooser chooser, Pairs pairs, Association association) {
    return chooser.best(pairs, association.strength(), topK, count.edges(), threshold);
  }

  private String rule() {
    if (decidesByTests()) {
      return "kept: those " + level.describe();
    }
    return threshold != null
        ? "kept: weights of size " + Words.number(threshold) + " and up"
        : topK != null
            ? "kept: each node's " + topK + " strongest"
            : "kept: the " + count.edges() + " strongest";
  }
}
