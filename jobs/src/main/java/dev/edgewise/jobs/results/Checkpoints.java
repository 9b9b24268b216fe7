package dev.edgewise.jobs.results;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Checksum;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Finds a run's checkpoint at its output. Runs that differ in input or options have different ones.
 */
public final class Checkpoints {
  private Checkpoints() {}

  /**
   * Opens the checkpoint of a run.
   *
   * @param facts what its result depends on
   * @param resume whether to use what is in it
   */
  public static Checkpoint open(
      Destination destination,
      Map<String, String> facts,
      boolean resume,
      double seconds,
      Journal journal)
      throws IOException {
    OutputPaths site = destination.site();
    Path folder =
        new Path(
            destination.workshop(),
            site.prefix(OutputPaths.CHECKPOINT) + Checksum.of(facts.toString()));
    Checkpoint checkpoint = Checkpoint.open(site.storage(), folder, facts, resume, seconds);
    if (checkpoint.saved() > 0) {
      journal.notice(
          "resuming from " + Words.count(checkpoint.saved(), "finished piece") + " of work.");
    } else if (resume) {
      for (FileStatus other : site.hidden(destination.workshop(), OutputPaths.CHECKPOINT)) {
        Map<String, String> theirs = Checkpoint.facts(site.storage(), other.getPath());
        List<String> differing =
            Stream.concat(facts.keySet().stream(), theirs.keySet().stream())
                .distinct()
                .filter(key -> !Objects.equals(facts.get(key), theirs.get(key)))
                .toList();
        if (!theirs.isEmpty() && !differing.isEmpty()) {
          journal.warn(
              "an earlier run left a checkpoint, but differed in "
                  + Words.list(differing)
                  + ". This one starts from the beginning.");
          break;
        }
      }
    }
    return checkpoint;
  }
}
