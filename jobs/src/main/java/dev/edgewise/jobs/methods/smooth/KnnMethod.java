package dev.edgewise.jobs.methods.smooth;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.EdgeCount;
import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.pairs.ChosenPairs;
import dev.edgewise.jobs.fit.pairs.PairChooser;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.PairList;
import dev.edgewise.smooth.Knn;
import dev.edgewise.smooth.Smooth;
import dev.edgewise.solving.Certificate;
import dev.edgewise.statistical.Chance;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Each node's nearest others, with Gaussian weights. */
@Command(
    name = "knn",
    help = "Joins the nodes whose signals are nearest, with Gaussian weights. Undirected.",
    examples = "--input sensors.csv --output result --top-k 5")
public record KnnMethod(
    @Option(
            label = "K",
            range = "[1,)",
            settles = EdgeCount.QUESTION,
            help =
                "Join each node to its K nearest. Default: the root of the number of nodes, from 2"
                    + " to 10.")
        @Nullable Integer topK,
    @Option(
            label = "Z",
            range = "[0,)",
            settles = EdgeCount.QUESTION,
            help = "Join all pairs whose sum of squared differences is at most this.")
        @Nullable Double threshold,
    @Group EdgeCount count,
    @Option(
            range = "(0,)",
            help =
                "A weight is exp(-distance / sigma^2). Default: the root of the edges' mean"
                    + " distance.")
        @Nullable Double sigma,
    @Group(defaults = Scaling.OFF) Scaling scaling,
    @Group EdgePenalties priors)
    implements Method<NodeDistances>, Method.Compared {

  /** The sum and the largest of some distances. */
  private record Lengths(double total, double longest) implements Serializable {
    static Lengths of(PairList pairs) {
      return new Lengths(Knn.total(pairs), Knn.longest(pairs));
    }

    Lengths plus(Lengths other) {
      return new Lengths(total + other.total, Math.max(longest, other.longest));
    }
  }

  /** All that one pass finds of edges on the executors. */
  private record Measures(Lengths lengths, Chance chance) implements Serializable {
    static final int BYTES = 1024;

    Measures plus(Measures other) {
      return new Measures(lengths.plus(other.lengths), chance.plus(other.chance));
    }
  }

  @Override
  public Statistic<NodeDistances> statistic() {
    return NodeDistances.statistic(scaling, 0, false);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(NodeDistances distances, FitContext context) throws IOException {
    Key key = Key.nearest(priors.prior(distances.nodes(), false, context));
    Integer perNode =
        threshold == null && count.edges() == null
            ? Objects.requireNonNullElse(topK, (int) Smooth.usualDegree(distances.nodes().size()))
            : null;
    if (perNode != null) {
      context.journal().resolved("top-k", perNode);
    }
    return context
        .base()
        .stage(
            "solve",
            () ->
                weigh(
                    distances,
                    new PairChooser(context)
                        .best(
                            distances.pairs(),
                            key,
                            perNode,
                            count.edges(),
                            threshold == null ? null : -threshold),
                    context.journal()));
  }

  /** With penalty weights, the pairs are not chosen in the order of their weights. */
  @Override
  public boolean ranksEdges() {
    return priors.penaltyWeights() == null;
  }

  @Override
  public boolean suits(DataProfile data) {
    return false;
  }

  @Override
  public boolean isComparedStandardized() {
    return true;
  }

  private GraphResult weigh(NodeDistances distances, ChosenPairs chosen, Journal journal) {
    int nodes = distances.nodes().size();
    if (chosen instanceof ChosenPairs.Few few) {
      double width = width(Lengths.of(few.pairs()), few.pairs().size(), journal);
      Graph graph = Knn.graph(nodes, few.pairs(), width);
      double[] lengths = Knn.distances(few.pairs());
      distances.checkChance(graph, lengths, journal);
      return NodeDistances.result(distances.signals().named(), graph, lengths, Certificate.EXACT)
          .withRemark("sigma = " + Words.number(width));
    }
    ChosenPairs.Many many = (ChosenPairs.Many) chosen;
    Partitions<PairList> groups = many.dealt();
    BiFunction<Graph, double[], Chance> counter = distances.counter();
    Measures measures =
        groups
            .map(
                (index, near) ->
                    new Measures(
                        Lengths.of(near),
                        counter.apply(Knn.graph(nodes, near, 1), Knn.distances(near))))
            .reduce("measuring edges", Measures::plus, Measures.BYTES);
    double width = width(measures.lengths, many.count(), journal);
    ChanceCheck.of(distances.signals()).report(measures.chance, journal);
    return distances
        .result(
            many.engine(),
            groups.map(
                (index, near) ->
                    new EdgeParts.Part(
                        Knn.graph(nodes, near, width), List.of(Knn.distances(near)))))
        .withRemark("sigma = " + Words.number(width));
  }

  private double width(Lengths lengths, long edges, Journal journal) {
    double width = sigma != null ? sigma : Knn.usualSigma(lengths.total, edges);
    if (Knn.underflows(lengths.longest, width)) {
      journal.warn(
          "at sigma "
              + Words.number(width)
              + " the weight for a distance of "
              + Words.number(lengths.longest)
              + " is too small for a number. Such edges get the smallest one; raise --sigma to tell"
              + " them apart.");
    }
    journal.resolved("sigma", width);
    return width;
  }
}
