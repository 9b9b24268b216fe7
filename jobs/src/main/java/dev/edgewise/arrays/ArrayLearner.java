package dev.edgewise.arrays;

import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.memory.MemoryTable;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.FitRequest;
import dev.edgewise.jobs.workflows.library.HeldResult;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A method with typed options, ready to learn graphs from arrays. It is immutable.
 *
 * <p>A bad option or bad data makes {@code fit} throw an {@code IllegalArgumentException}, and a
 * fit that does not converge under {@code strict} an {@code IllegalStateException}.
 *
 * @param <S> the method's own class
 */
public abstract class ArrayLearner<S> {
  private final FitRequest request;
  private final Function<FitRequest, S> copy;

  private ArrayLearner(FitRequest request, Function<FitRequest, S> copy) {
    this.request = request;
    this.copy = copy;
  }

  /**
   * A method that learns from signals.
   *
   * @param <S> the method's own class
   */
  public abstract static class OnSignals<S> extends ArrayLearner<S> {
    OnSignals(FitRequest request, Function<FitRequest, S> copy) {
      super(request, copy);
    }

    /**
     * Learns a graph from signals, which are neither copied nor changed.
     *
     * @param samples a row per sample and a column per node. NaN is a missing value.
     * @param nodes the names of the columns. Without them, their numbers from 0 are their names.
     */
    public LearnedGraph fit(double[][] samples, String... nodes) {
      List<String> names =
          nodes.length > 0 || samples.length == 0
              ? List.of(nodes)
              : IntStream.range(0, samples[0].length).mapToObj(Integer::toString).toList();
      return learn((name, engine) -> MemoryTable.of(name, names, samples));
    }
  }

  /**
   * A method that learns from the events of cascades.
   *
   * @param <S> the method's own class
   */
  public abstract static class OnEvents<S> extends ArrayLearner<S> {
    OnEvents(FitRequest request, Function<FitRequest, S> copy) {
      super(request, copy);
    }

    /** Learns a graph. Event k is that {@code cascades[k]} reached {@code nodes[k]} at a time. */
    public LearnedGraph fit(String[] cascades, String[] nodes, double[] times) {
      return fit(Columns.empty().with("cascade", cascades).with("node", nodes).with("time", times));
    }
  }

  /**
   * Sets where lines of progress, notes and warnings go as they happen. By default nothing is
   * printed.
   */
  public S listener(Consumer<String> lines) {
    return copy.apply(request.listening(lines));
  }

  /** Learns a graph from any table that {@code --input} could hold, such as one with periods. */
  public LearnedGraph fit(Columns table) {
    return learn(table.source());
  }

  S set(String option, Object value) {
    if (value instanceof Columns table) {
      return set(option, table.source());
    }
    return copy.apply(
        request.with(option, value instanceof LearnedGraph graph ? graph.result() : value));
  }

  LearnedGraph learn(FitRequest.Source input) {
    return Failures.unchecked(
        () -> {
          try (HeldResult result =
              request
                  .with("input", input)
                  .with("no-report", true)
                  .fit(new Storage(), Engine::threads, null)) {
            return new LearnedGraph(result.gathered());
          }
        });
  }
}
