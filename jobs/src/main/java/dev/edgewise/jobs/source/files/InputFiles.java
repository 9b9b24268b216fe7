package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Finds the files of an input. */
public final class InputFiles {
  /** Excel's lock files, and what Windows leaves in folders. */
  private static final Pattern LITTER = Pattern.compile("(?i)~\\$.*|thumbs\\.db|desktop\\.ini");

  private InputFiles() {}

  /**
   * The files of a file, folder or glob, by name. Empty files, and Edgewise's own output below a
   * folder, are left out.
   */
  public static List<FileStatus> list(Storage storage, Path path) throws IOException {
    List<Path> matches = Listing.matches(storage, path);
    if (matches.isEmpty()) {
      throw new Refusal(
          "there is no file or folder " + Storage.display(path) + ". Check the path.");
    }
    List<FileStatus> found = new ArrayList<>();
    for (Path match : matches) {
      collect(storage, storage.status(match), found);
    }
    if (found.isEmpty()) {
      throw new Refusal(
          Storage.display(path)
              + " is empty, or is a pipe, which cannot be read. It should be stored, and hold a"
              + " table with a header line and rows.");
    }
    found.sort(Comparator.comparing(file -> file.getPath().toString()));
    return found;
  }

  private static void collect(Storage storage, FileStatus entry, List<FileStatus> found)
      throws IOException {
    if (entry.isDirectory()) {
      for (FileStatus child :
          Listing.children(storage, entry.getPath(), name -> !LITTER.matcher(name).matches())) {
        if (!child.isDirectory() || Manifest.find(storage, child.getPath()).isEmpty()) {
          collect(storage, child, found);
        }
      }
    } else if (entry.getLen() > 0) {
      found.add(entry);
    }
  }
}
