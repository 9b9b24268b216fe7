package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/** A folder that {@code moments} wrote. */
public record StoredMoments(Manifest manifest, Form form) {
  /** What was summed. Each has a file name of its own, so that none is ever read as another. */
  public enum Form {
    SAMPLES("moments.bin", "independent rows", "without --lags or --cascades"),
    WINDOWS("windows.bin", "a time series", "with --lags"),
    CASCADES("cascades.bin", "cascades", "with --cascades");

    private final String file;
    private final String subject;
    private final String flags;

    Form(String file, String subject, String flags) {
      this.file = file;
      this.subject = subject;
      this.flags = flags;
    }

    public String file() {
      return file;
    }
  }

  /** The moments at a path, if it holds some. Unfinished ones are refused. */
  public static Optional<StoredMoments> at(Sources sources, TableName name) throws IOException {
    if (!sources.isStored(name)) {
      return Optional.empty();
    }
    Path path = sources.path(name);
    Optional<Manifest> manifest = sources.manifest(name);
    for (Form form : Form.values()) {
      if (manifest.isEmpty() && sources.storage().holds(path, form.file)) {
        throw new Refusal(
            Storage.display(path)
                + " has moments but no manifest.json, so it was never finished. Run 'moments'"
                + " again.");
      }
      if (manifest
          .filter(
              found ->
                  found.is(Manifest.Kind.MOMENTS) && found.strings("files").contains(form.file))
          .isPresent()) {
        Refusal.checkWithout(
            !sources.snapshots().isSelected(name), "--where", "stored moments, which have no rows");
        return Optional.of(new StoredMoments(manifest.get(), form));
      }
    }
    return Optional.empty();
  }

  public String name() {
    return Storage.display(manifest.folder());
  }

  /** The refusal of something that needs rows, which is named in the user's words. */
  public Refusal lackRows(String user) {
    return new Refusal(
        name()
            + " holds stored moments, and "
            + user
            + " needs the rows themselves here. Give the original table as --input.");
  }

  /** One of its files, as it is. */
  public NodeMoments read(Context context, String name) throws IOException {
    Path file = new Path(manifest.folder(), name);
    context.sources().record(file);
    NodeMoments stored =
        context.stage("load", () -> MomentsFile.read(context.sources().storage(), file));
    context.sources().checkCurrent(manifest);
    return stored;
  }

  /** All nodes, for a command that works on a form of moments. */
  public NodeMoments load(Context context, Form wanted, Missing missing) throws IOException {
    if (form != wanted) {
      throw new Refusal(
          name()
              + " holds the moments of "
              + form.subject
              + ", and '"
              + context.command()
              + "' needs those of "
              + wanted.subject
              + ". Run 'moments' "
              + wanted.flags
              + ", or give the original table as --input.");
    }
    NodeMoments stored = read(context, form.file);
    report(context, stored, missing);
    return stored;
  }

  private void report(Context context, NodeMoments stored, Missing missing) {
    if (stored.droppedRows() > 0) {
      String loss =
          "these moments leave out "
              + Words.count(stored.droppedRows(), "row")
              + " with missing values.";
      if (missing != Missing.DROP_ROWS) {
        throw new Refusal(
            loss + " Fill them in and run 'moments' again, or use --missing drop-rows.");
      }
      context.journal().warn(loss);
    }
    String policy = manifest.parameter("missing").asText();
    if (policy.equals(Words.of(Missing.PAIRWISE)) || policy.equals(Words.of(Missing.MEAN))) {
      context.journal().notice("these moments were made with --missing " + policy + ".");
    }
  }
}
