package dev.edgewise.directed;

import dev.edgewise.graph.EdgePrior;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tests a source given the past of the target and of its other allowed sources. A target with k of
 * those costs O((k L)^3). The targets that allow all nodes share one factorisation.
 */
final class RestrictedGranger implements Granger {
  private static final long serialVersionUID = 1;

  private final Gram correlations;
  private final int nodes;
  private final int lags;
  private final long samples;
  private final EdgePrior prior;
  private final @Nullable Granger full;

  RestrictedGranger(Gram correlations, int nodes, int lags, long samples, EdgePrior prior) {
    this.correlations = correlations;
    this.nodes = nodes;
    this.lags = lags;
    this.samples = samples;
    this.prior = prior;
    boolean shared =
        leavesFreedom(IntStream.range(0, nodes).toArray())
            && IntStream.range(0, nodes).anyMatch(target -> model(target).length == nodes);
    full = shared ? ConditionalGranger.of(correlations, nodes, lags, samples, Backend.get()) : null;
  }

  @Override
  public void test(int target, Outcomes outcomes) {
    int[] model = model(target);
    if (full != null && model.length == nodes) {
      full.test(target, outcomes);
    } else if (!leavesFreedom(model)) {
      Arrays.stream(model)
          .filter(source -> source != target)
          .forEach(source -> outcomes.untested(source, Obstacle.TOO_FEW_ROWS));
    } else if (model.length > 1) {
      Gram own = new DenseGram(correlations.submatrix(variables(model).toArray()));
      ConditionalGranger.of(own, model.length, lags, samples, Backend.get())
          .test(Arrays.binarySearch(model, target), new Renumbered(model, outcomes));
    }
  }

  /** A target and its allowed sources, rising. */
  private int[] model(int target) {
    return IntStream.range(0, nodes).filter(source -> prior.allows(target, source)).toArray();
  }

  private IntStream variables(int[] model) {
    return IntStream.rangeClosed(0, lags)
        .flatMap(lag -> Arrays.stream(model).map(node -> lag * nodes + node));
  }

  private boolean leavesFreedom(int[] model) {
    return variables(model).filter(j -> j >= nodes && correlations.entry(j, j) > 0).count() + 1
        < samples;
  }

  private record Renumbered(int[] model, Outcomes outcomes) implements Outcomes {
    @Override
    public void tested(int source, double gain, double freedom) {
      outcomes.tested(model[source], gain, freedom);
    }

    @Override
    public void untested(int source, Obstacle obstacle) {
      outcomes.untested(model[source], obstacle);
    }
  }
}
