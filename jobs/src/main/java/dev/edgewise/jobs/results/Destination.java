package dev.edgewise.jobs.results;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/**
 * A path that output may go to.
 *
 * <p>An empty folder is filled. Under {@code --overwrite}, a folder that holds nothing but what
 * Edgewise wrote is replaced. Nothing else is touched.
 *
 * @param fills whether it is an empty folder, which may be a mount point or a shell's working
 *     folder and so must stay
 * @param found the manifest that was there when the run began; empty for none
 */
public record Destination(OutputPaths site, boolean overwrite, boolean fills, String found) {
  /** The page, which may be added to a finished output, and is then known by how it begins. */
  public static final String REPORT = "report.html";

  public static final String REPORT_MARK = "<!doctype html><!-- Edgewise report -->";

  private static final Pattern PART = Pattern.compile("part-\\d{5}\\.parquet");

  /**
   * Notes what is at a path before any work is done, and refuses one that holds an input. The
   * inputs may be globs.
   */
  public static Destination claim(
      Storage storage, Path wanted, boolean overwrite, List<Path> inputs) throws IOException {
    Path path = Storage.real(wanted);
    for (Path pattern : inputs) {
      for (Path input : Listing.matches(storage, pattern)) {
        if (Stream.iterate(Storage.real(input), Objects::nonNull, Path::getParent)
            .anyMatch(path::equals)) {
          throw new Refusal(
              "the output "
                  + Storage.display(wanted)
                  + " holds the input "
                  + Storage.display(input)
                  + ". Choose another --output.");
        }
      }
    }

    OutputPaths site = new OutputPaths(storage, path);
    return new Destination(
        site, overwrite, storage.isFolder(path) && site.entries().isEmpty(), manifestAt(site));
  }

  /** Whether Edgewise wrote a page. */
  public static boolean isReport(Storage storage, Path file) throws IOException {
    try (InputStream in = storage.open(file)) {
      return new String(in.readNBytes(REPORT_MARK.length()), StandardCharsets.ISO_8859_1)
          .equals(REPORT_MARK);
    }
  }

  public Storage storage() {
    return site.storage();
  }

  public Path path() {
    return site.path();
  }

  /** Refuses a path that may not be written. */
  public void check() throws IOException {
    checkReplaceable();
    checkWritable();
  }

  /** Whether an earlier output that a run goes on from is this one, and is still to be made. */
  public boolean isFirstAt(Path earlier) throws IOException {
    return Storage.real(earlier).equals(path()) && found().isEmpty();
  }

  /** A new place for unfinished work, which the caller deletes. */
  public Path unfinished() {
    return new Path(workshop(), site.prefix(OutputPaths.WRITING) + UUID.randomUUID());
  }

  /**
   * The folder of the hidden work: the one around the output, or the output if it is being filled.
   */
  public Path workshop() {
    return fills ? path() : path().getParent();
  }

  /** Puts one whole file in the finished output that is here. */
  public void add(Manifest output, String name, byte[] bytes) throws IOException {
    Replacement.locked(
        site,
        replacement -> {
          output.checkCurrent(storage());
          Path draft = new Path(path(), unfinished().getName());
          try {
            storage().write(draft, bytes);
            storage().delete(new Path(path(), name));
            storage().move(draft, new Path(path(), name));
          } finally {
            storage().delete(draft);
          }
        });
  }

  /** Moves a finished folder here, unless another run has done so since this one began. */
  void replaceWith(Path finished) throws IOException {
    Replacement.locked(
        site,
        replacement -> {
          if (!manifestAt(site).equals(found)) {
            throw new Refusal(
                "another run changed "
                    + Storage.display(path())
                    + " while this one worked. Its result stands, and this one is discarded. Run"
                    + " one at a time on an output.");
          }
          checkReplaceable();
          replacement.put(finished, fills);
        });
  }

  private static String manifestAt(OutputPaths site) throws IOException {
    return site.isFinished()
        ? new String(
            site.storage().readAll(new Path(site.path(), Manifest.FILE)), StandardCharsets.UTF_8)
        : "";
  }

  private void checkReplaceable() throws IOException {
    if (!storage().exists(path()) || (storage().isFolder(path()) && site.entries().isEmpty())) {
      return;
    }
    String output = "the output " + Storage.display(path());
    Optional<Manifest> manifest = Manifest.find(storage(), path());
    if (manifest.isEmpty()) {
      throw new Refusal(
          output
              + " exists, and is not a result of Edgewise, so even --overwrite will not replace it."
              + " Choose another --output.");
    }
    if (!overwrite) {
      throw new Refusal(
          output + " exists. Add --overwrite to replace it, or choose another --output.");
    }
    List<String> foreign = foreign(manifest.get());
    if (!foreign.isEmpty()) {
      throw new Refusal(
          output
              + " also holds "
              + Words.names(foreign)
              + ", which Edgewise did not write and will not delete. Move that away, or choose"
              + " another --output.");
    }
  }

  private List<String> foreign(Manifest manifest) throws IOException {
    List<String> foreign = new ArrayList<>();
    for (String entry : site.entries()) {
      if (entry.equals(REPORT) && isReport(storage(), new Path(path(), entry))) {
        continue;
      }
      if (!entry.equals(Manifest.FILE) && !manifest.strings("files").contains(entry)) {
        foreign.add(entry);
      } else {
        new OutputPaths(storage(), new Path(path(), entry))
            .entries().stream()
                .filter(PART.asMatchPredicate().negate())
                .forEach(inner -> foreign.add(entry + "/" + inner));
      }
    }
    return foreign;
  }

  /** Tries the nearest folder that exists, so that a refused run leaves no new folders behind. */
  private void checkWritable() throws IOException {
    Storage storage = storage();
    Path name = unfinished();
    Path parent = name.getParent();
    while (!parent.isRoot() && !storage.exists(parent)) {
      parent = parent.getParent();
    }
    Path probe = new Path(parent, name.getName());
    String message =
        "cannot write in "
            + Storage.display(parent)
            + ". Choose an --output in a folder that you may write to.";
    try {
      if (!storage.mkdirs(probe)) {
        throw new Refusal(message);
      }
    } catch (IOException e) {
      throw new Refusal(message, e);
    }
    storage.delete(probe);
  }
}
