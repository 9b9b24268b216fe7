package dev.edgewise.jobs.results;

import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** An output's path, and the names of the hidden files that belong to it. */
public record OutputPaths(Storage storage, Path path) {
  static final String WRITING = "writing";
  static final String LOCK = "lock";
  static final String REPLACED = "replaced";
  static final String CHECKPOINT = "checkpoint";
  private static final String HIDDEN = ".edgewise-";

  /** How the hidden names of a purpose begin. They tell the outputs of one folder apart. */
  String prefix(String purpose) {
    String name = path.getName();
    return HIDDEN
        + purpose
        + "-"
        + name.substring(0, Math.min(40, name.length())).replaceAll("[^\\w.]", "_")
        + "-"
        + Checksum.of(name).substring(0, 8)
        + "-";
  }

  /** Where hidden files may be: beside the output, or inside one that stays in place. */
  List<Path> homes() {
    return path.isRoot() ? List.of(path) : List.of(path.getParent(), path);
  }

  /** The hidden files of a purpose in a folder. */
  List<FileStatus> hidden(Path home, String purpose) throws IOException {
    String prefix = prefix(purpose);
    List<FileStatus> found = new ArrayList<>();
    for (String name : storage.names(home)) {
      try {
        if (name.startsWith(prefix)) {
          found.add(storage.status(new Path(home, name)));
        }
      } catch (FileNotFoundException gone) {
        // Its run has just removed it.

      }
    }
    return found;
  }

  boolean isFinished() throws IOException {
    return storage.holds(path, Manifest.FILE);
  }

  /** The names in the output, less the Finder's notes and unfinished work. */
  List<String> entries() throws IOException {
    List<String> passed =
        List.of(HIDDEN + WRITING + "-", prefix(LOCK), prefix(REPLACED), prefix(CHECKPOINT));
    return storage.names(path).stream()
        .filter(name -> !name.equals(".DS_Store") && passed.stream().noneMatch(name::startsWith))
        .toList();
  }
}
