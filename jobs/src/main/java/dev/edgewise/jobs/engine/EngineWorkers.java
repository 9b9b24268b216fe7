package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.linalg.Backend;
import dev.edgewise.solving.Workers;
import java.util.List;

/** See {@link Engine#workers}. */
record EngineWorkers(Engine engine, Journal journal, String activity) implements Workers {
  @Override
  public <T, R> List<R> map(List<T> pieces, Task<T, R> task) {
    if (pieces.isEmpty() || (pieces.size() == 1 && engine.resources().local())) {
      journal.progress(activity);
      return Backend.get().onAllCores(() -> SERIAL.map(pieces, task));
    }
    if (engine.resources().local()) {
      return engine.map(activity, pieces, task::apply);
    }
    // A piece may be a whole matrix, and Spark sends no task above spark.rpc.message.maxSize.
    List<Shared<T>> shared = pieces.stream().map(engine::share).toList();
    try {
      return engine.map(activity, shared, piece -> task.apply(piece.get()));
    } finally {
      shared.forEach(Shared::close);
    }
  }
}
