package dev.edgewise.jobs.output;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A path that output may go to.
 *
 * <p>Only an empty folder, or under {@code --overwrite} a folder that holds nothing but what
 * Edgewise wrote, is ever replaced.
 */
public record Destination(Storage storage, Path path, boolean overwrite) {
  /** Checks a path before any work is done. */
  public static Destination claim(
      Storage storage, Path wanted, boolean overwrite, List<Path> inputs) throws IOException {
    Destination destination = new Destination(storage, Storage.real(wanted), overwrite);
    for (Path input : inputs) {
      for (Path above = Storage.real(input); above != null; above = above.getParent()) {
        if (above.equals(destination.path)) {
          throw new Refusal(
              "the output "
                  + Storage.display(wanted)
                  + " holds the input "
                  + Storage.display(input)
                  + ". Choose another --output.");
        }
      }
    }
    destination.checkReplaceable();
    destination.checkWritable();
    return destination;
  }

  /** A new hidden name beside the destination. */
  Path sibling(String purpose) {
    return new Path(path.getParent(), ".edgewise-" + purpose + "-" + UUID.randomUUID());
  }

  /**
   * Moves a finished folder here. What was here is deleted only after that, and is put back if it
   * fails.
   */
  void replaceWith(Path finished) throws IOException {
    checkReplaceable();
    if (!storage.exists(path)) {
      storage.move(finished, path);
      return;
    }
    Path earlier = sibling("replaced");
    storage.move(path, earlier);
    try {
      storage.move(finished, path);
    } catch (IOException e) {
      storage.move(earlier, path);
      throw e;
    }
    storage.delete(earlier);
  }

  private void checkReplaceable() throws IOException {
    if (!storage.exists(path)) {
      return;
    }
    FileSystem files = storage.fileSystem(path);
    boolean folder = files.getFileStatus(path).isDirectory();
    List<String> entries =
        new ArrayList<>(
            Arrays.stream(files.listStatus(path))
                .map(entry -> entry.getPath().getName())
                .sorted()
                .toList());
    if (folder && entries.isEmpty()) {
      return;
    }
    Optional<Manifest> manifest = folder ? Manifest.find(storage, path) : Optional.empty();
    if (manifest.isEmpty()) {
      throw new Refusal(
          "the output "
              + Storage.display(path)
              + " exists, and Edgewise did not write it, so even --overwrite will not replace it."
              + " Choose another --output.");
    }
    if (!overwrite) {
      throw new Refusal(
          "the output "
              + Storage.display(path)
              + " exists. Add --overwrite to replace it, or choose another --output.");
    }
    entries.removeAll(manifest.get().strings("files"));
    entries.removeAll(List.of(Manifest.FILE, ".DS_Store"));
    if (!entries.isEmpty()) {
      throw new Refusal(
          "the output "
              + Storage.display(path)
              + " also holds "
              + Words.names(entries)
              + ", which Edgewise did not write and will not delete. Move that away, or choose"
              + " another --output.");
    }
  }

  /** Tries the nearest folder that exists, so that a refused run leaves no new folders behind. */
  private void checkWritable() throws IOException {
    Path parent = path.getParent();
    while (!parent.isRoot() && !storage.exists(parent)) {
      parent = parent.getParent();
    }
    Path probe = new Path(parent, sibling("probe").getName());
    String message =
        "cannot write in "
            + Storage.display(parent)
            + ". Choose an --output in a folder that you may write to.";
    try {
      if (!storage.fileSystem(probe).mkdirs(probe)) {
        throw new Refusal(message);
      }
    } catch (IOException e) {
      throw new Refusal(message, e);
    }
    storage.delete(probe);
  }
}
