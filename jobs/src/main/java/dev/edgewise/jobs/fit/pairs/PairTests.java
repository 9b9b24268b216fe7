package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.pairs.Association;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Ranking;
import dev.edgewise.pairs.Tested;
import dev.edgewise.solving.Certificate;
import java.util.Arrays;
import java.util.List;

/** Makes edges of chosen pairs, wherever they are, with their tests if they have any. */
record PairTests(List<String> nodes, long samples, Association association) {
  private static final List<String> COLUMNS = List.of("p_value", "q_value");

  GraphResult untested(ChosenPairs chosen) {
    if (chosen instanceof ChosenPairs.Few few) {
      return GraphResult.of(
          nodes, samples, graph(nodes.size(), few.pairs(), association), Certificate.EXACT);
    }
    int count = nodes.size();
    Association measure = association;
    return GraphResult.of(
        nodes,
        samples,
        new EdgeParts(
            ((ChosenPairs.Many) chosen).engine(),
            ((ChosenPairs.Many) chosen)
                .dealt()
                .map((index, pairs) -> new EdgeParts.Part(graph(count, pairs, measure), List.of())),
            List.of()));
  }

  GraphResult tested(Tested tested) {
    return GraphResult.of(nodes, samples, tested.graph(), Certificate.EXACT)
        .withEdges(plain -> EdgeParts.table(nodes, COLUMNS, part(tested)));
  }

  /**
   * Tests ranges of evidence as tasks, and keeps the q-values up to a level. A first pass finds
   * what each range hands on to the stronger ones.
   */
  GraphResult tested(ChosenPairs.Many chosen, Ranking counted, double level) {
    int count = nodes.size();
    int ranges = chosen.groups();
    Shared<Ranking> ranking = chosen.engine().share(counted);
    Partitions<PairList> grouped =
        chosen.grouped(
            ranges,
            (node, earlier, value) ->
                Math.min(
                    ranges - 1,
                    ranking
                        .get()
                        .range(
                            ranking.get().association().evidence(node, earlier, value),
                            ChosenPairs.BATCH)));
    List<Double> least =
        grouped
            .map(
                (index, range) ->
                    Arrays.stream(ranking.get().qValues(range, ranking.get().pValues(range), 1))
                        .min()
                        .orElse(1))
            .collect("ranking pairs");
    double[] weaker = new double[ranges];
    weaker[ranges - 1] = 1;
    for (int range = ranges - 1; range > 0; range--) {
      weaker[range - 1] = Math.min(weaker[range], least.get(range));
    }
    Partitions<EdgeParts.Part> parts =
        grouped
            .map(
                (index, range) -> {
                  double[] pValues = ranking.get().pValues(range);
                  return part(
                      ranking
                          .get()
                          .tested(
                              count,
                              range,
                              pValues,
                              ranking.get().qValues(range, pValues, weaker[index]),
                              level));
                })
            .held("testing pairs");
    grouped.close();
    return GraphResult.of(nodes, samples, new EdgeParts(chosen.engine(), parts, COLUMNS));
  }

  private static EdgeParts.Part part(Tested tested) {
    return new EdgeParts.Part(tested.graph(), List.of(tested.pValues(), tested.qValues()));
  }

  private static Graph graph(int nodes, PairList pairs, Association association) {
    return pairs.graph(nodes, pairs.map(association::weight));
  }
}
