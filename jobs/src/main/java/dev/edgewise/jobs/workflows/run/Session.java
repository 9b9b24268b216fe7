package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.storage.Storage;
import java.io.PrintWriter;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What the runs of one invocation have in common.
 *
 * @param out takes the summaries
 * @param err takes notices, warnings and progress
 * @param scans where the steps of a job file leave their sums for each other
 * @param engines makes a program's own engine; null to choose one by the options and the input
 */
public record Session(
    Storage storage,
    PrintWriter out,
    PrintWriter err,
    @Nullable Map<Object, SoftReference<Object>> scans,
    @Nullable Function<Journal, Engine> engines) {
  Session onSpark() {
    return new Session(storage, out, err, scans, journal -> Engine.spark(null, journal));
  }

  public Session sharingScans() {
    return new Session(storage, out, err, new HashMap<>(), engines);
  }
}
