package dev.edgewise.jobs.context;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.linalg.Backend;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What passes and fits work with.
 *
 * @param command the name by which messages speak of the method or command
 * @param scans the sums that earlier steps of a job file have left, if there are steps
 */
public record Context(
    String command,
    Engine engine,
    Journal journal,
    Checkpoint checkpoint,
    Sources sources,
    @Nullable Map<Object, SoftReference<Object>> scans) {
  /**
   * The context of work on a part of the input, which says what it has to say to its own journal.
   */
  public Context part(String name, Checkpoint own) {
    return new Context(name, engine, Journal.silent(), own, sources, null);
  }

  /** Times work, and prints its progress. */
  public <T> T stage(String name, Journal.Work<T> work) throws IOException {
    return journal.stage(name, work);
  }

  /** A stage on the driver, whose matrix products get all cores. */
  public <T> T onDriver(String name, Supplier<T> work) throws IOException {
    return journal.stage(name, () -> Backend.get().onAllCores(work));
  }

  /**
   * The sums of a scan, which an earlier step may have made. They are kept as memory allows.
   *
   * @param settings all that they depend on beside the input's files
   */
  @SuppressWarnings("unchecked") // Equal keys come from the same pass.
  public <T> T scan(TableName input, List<?> settings, Journal.Work<T> work) throws IOException {
    if (scans == null) {
      return work.run();
    }
    Object key = List.of(sources.stateOf(input), settings);
    SoftReference<Object> kept = scans.get(key);
    Object earlier = kept == null ? null : kept.get();
    if (earlier != null) {
      journal.notice("an earlier step has scanned this input, and its sums are used.");
      return (T) earlier;
    }
    T sums = work.run();
    scans.put(key, new SoftReference<>(sums));
    return sums;
  }

  /**
   * Refuses so many nodes if so many dense matrices of them do not fit. {@code alternative} ends a
   * sentence on what to do.
   */
  public void checkDense(int matrices, int nodes, String alternative) {
    double needed = 8.0 * matrices * nodes * nodes;
    if (matrices > 0 && needed > engine.resources().heap()) {
      throw new Refusal(
          "'"
              + command
              + "' works on dense matrices here. For "
              + Words.count(nodes, "node")
              + " they need a heap of "
              + Words.bytes(needed)
              + ", and there is "
              + Words.bytes((double) engine.resources().heap())
              + ". "
              + engine.resources().advice()
              + ", or "
              + alternative);
    }
  }
}
