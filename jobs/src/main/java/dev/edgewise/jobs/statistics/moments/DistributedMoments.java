package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.linalg.Cosines;
import dev.edgewise.linalg.Matrices;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.Moments;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.panels.Cut;
import dev.edgewise.panels.NearPairs;
import dev.edgewise.panels.StripPanel;
import dev.edgewise.panels.VectorPanel;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Second moments that stay on the executors, under the wide or the tiled plan. The driver has only
 * their diagonal.
 *
 * @param pieces the moments of each part of the samples, in the wide form
 * @param rest those of a few more samples, which the driver holds
 * @param margins the count, mean and diagonal of them all
 * @param layers how many variables each node has: its lags, with lag 0
 */
public record DistributedMoments(
    Engine engine,
    Plan.Shape shape,
    Partitions<Moments> pieces,
    Moments rest,
    Moments margins,
    int layers) {
  /** The same for some of the variables, in so many layers. */
  public DistributedMoments select(int[] variables, int newLayers) {
    if (variables.length == margins.size()
        && IntStream.range(0, variables.length).allMatch(k -> variables[k] == k)) {
      return this;
    }
    Shared<int[]> shared = engine.share(variables);
    return new DistributedMoments(
        engine,
        shape,
        pieces.map((index, piece) -> piece.select(shared.get())),
        rest.select(variables),
        margins.select(variables),
        newLayers);
  }

  /**
   * The correlation matrix if {@code standardize}, else the covariance, cut into panels. The caller
   * closes it.
   */
  public Panels gram(boolean standardize) {
    double root = Math.sqrt(margins.centre().weight());
    return scaled(Arrays.stream(margins.scales(standardize)).map(scale -> scale * root).toArray());
  }

  /** The sums of products, with entry (i, j) over the two divisors. */
  Panels scaled(double[] divisors) {
    double[] diagonal =
        IntStream.range(0, divisors.length)
            .mapToDouble(i -> margins.scatter().diagonal(i) / divisors[i] / divisors[i])
            .toArray();
    Shared<double[]> shared = engine.share(divisors);
    if (shape == Plan.Shape.WIDE) {
      Cut cut = cut();
      return new Panels.OfVectors(
          engine,
          vectors(cut, shared)
              .map((index, vectors) -> VectorPanel.of(cut, index, vectors))
              .held("transposing"),
          diagonal,
          cut,
          depth(),
          new AtomicReference<>());
    }
    int nodes = margins.size() / layers;
    double nodeBytes = Double.BYTES * (double) layers * margins.size();
    Cut cut = new Cut(nodes, layers, Plan.panels(nodes, nodeBytes, engine.resources()));
    Partitions<StripPanel> strips =
        factors()
            .everywhere(cut.panels())
            .map((index, factors) -> StripPanel.of(cut, index, shared.get(), factors));
    return new Panels.OfStrips(engine, strips.held("summing tiles"), diagonal);
  }

  /**
   * Under the wide plan, the distances between nodes. A scan passes on at least those that its
   * collector could want.
   */
  Pairs distances(boolean standardize) {
    int n = margins.size();
    Cut cut = cut();
    Partitions<double[][]> centred = vectors(cut, engine.share(margins.scales(standardize)));
    double[] common =
        centred
            .map(
                (index, vectors) ->
                    Matrices.combinations(
                        new double[][] {
                          DoubleStream.generate(() -> 1.0 / n).limit(vectors.length).toArray()
                        },
                        vectors)[0])
            .reduce(
                "transposing",
                (one, other) ->
                    IntStream.range(0, one.length).mapToDouble(k -> one[k] + other[k]).toArray(),
                (long) Double.BYTES * depth());
    Shared<NearPairs> near = engine.share(new NearPairs(Distances.centre(margins, standardize)));
    Partitions<VectorPanel> panels =
        centred
            .map((index, vectors) -> near.get().prepare(cut, index, vectors, common))
            .held("transposing");
    return new NearDistances(engine, panels, near, n, depth());
  }

  private int depth() {
    return Math.toIntExact(margins.count() + pieces.count() + 1);
  }

  private Cut cut() {
    Refusal.checkRange(
        layers <= Cosines.WIDTH,
        "the number of a node's lags and features",
        "at most " + Cosines.WIDTH + " under the wide plan",
        layers);
    int nodes = margins.size() / layers;
    return new Cut(nodes, layers, Plan.panels(nodes, 12.0 * layers * depth(), engine.resources()));
  }

  /** Each part's rows whose outer products sum to the whole's. */
  private Partitions<double[][]> factors() {
    Shared<List<Moments>> shared = engine.share(List.of(rest, margins));
    return pieces.map(
        (index, piece) ->
            (index == 0 ? piece.merge(shared.get().get(0)) : piece)
                .factorAbout(shared.get().get(1).centre()));
  }

  /** The distributed transpose: from the parts' rows to each panel's vectors. */
  private Partitions<double[][]> vectors(Cut cut, Shared<double[]> divisors) {
    return factors()
        .shuffle(
            cut.panels(),
            (index, rows) ->
                IntStream.range(0, cut.panels())
                    .boxed()
                    .collect(
                        Collectors.toMap(
                            panel -> panel,
                            panel ->
                                VectorPanel.stretches(rows, cut.variables(panel), divisors.get()))))
        .map((panel, stretches) -> VectorPanel.joined(stretches));
  }
}
