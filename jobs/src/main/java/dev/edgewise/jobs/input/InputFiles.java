package dev.edgewise.jobs.input;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Finds the files that a path names. */
final class InputFiles {
  private InputFiles() {}

  /**
   * The files of a file, folder or glob, by name. Hidden and empty files in folders are left out,
   * as Spark leaves them out.
   */
  static List<FileStatus> list(Storage storage, Path path) throws IOException {
    FileSystem files = storage.fileSystem(path);
    FileStatus[] matches =
        files.exists(path) ? new FileStatus[] {files.getFileStatus(path)} : glob(files, path);
    if (matches.length == 0) {
      throw new Refusal(
          "there is no file or folder " + Storage.display(path) + ". Check the path.");
    }
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus match : matches) {
      collect(files, match, found);
    }
    if (found.isEmpty()) {
      throw new Refusal(
          Storage.display(path) + " is empty. It should hold a table with a header line and rows.");
    }
    found.sort(Comparator.comparing(file -> file.getPath().toString()));
    return found;
  }

  private static FileStatus[] glob(FileSystem files, Path pattern) throws IOException {
    try {
      FileStatus[] matches = files.globStatus(pattern, InputFiles::isVisible);
      return matches == null ? new FileStatus[0] : matches;
    } catch (IOException | IllegalArgumentException e) {
      if (e instanceof IllegalArgumentException
          || String.valueOf(e.getMessage()).startsWith("Illegal file pattern")) {
        return new FileStatus[0];
      }
      throw e;
    }
  }

  private static void collect(FileSystem files, FileStatus entry, List<FileStatus> found)
      throws IOException {
    if (entry.isDirectory()) {
      for (FileStatus child : files.listStatus(entry.getPath(), InputFiles::isVisible)) {
        collect(files, child, found);
      }
    } else if (entry.getLen() > 0) {
      found.add(entry);
    }
  }

  private static boolean isVisible(Path path) {
    String name = path.getName();
    return !name.startsWith(".") && (!name.startsWith("_") || name.contains("="));
  }
}
