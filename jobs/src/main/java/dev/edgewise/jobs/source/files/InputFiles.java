package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.source.NoRows;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.source.lake.TableFolder;
import dev.edgewise.jobs.source.matrix.NameFiles;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The files of an input.
 *
 * @param delta the version of the Delta table that they belong to, if they do
 */
public record InputFiles(Path path, List<FileStatus> files, @Nullable DeltaTable delta) {
  /** Excel's lock files, what Windows leaves in folders, and what Hadoop is still copying. */
  private static final Pattern LITTER =
      Pattern.compile("(?is)~\\$.*|thumbs\\.db|desktop\\.ini|.*\\._COPYING_");

  /**
   * The files of a file, folder or glob, by name. Empty files, and Edgewise's own output below a
   * folder, are left out. Those of a table with a log are as that says, in the given version or the
   * latest.
   */
  public static InputFiles find(Storage storage, Path path, @Nullable Long version)
      throws IOException {
    List<Path> matches = matches(storage, path);
    Set<TableFolder> tables = tablesAround(storage, path, matches);
    Optional<TableFolder> delta =
        tables.stream().filter(table -> table.kind() == TableFolder.Kind.DELTA).findFirst();
    if (delta.isPresent() && isWithin(matches, delta.get().root())) {
      DeltaTable table = DeltaTable.read(storage, delta.get().root(), version);
      List<FileStatus> files = table.filesWithin(matches);
      if (files.isEmpty() && !table.files().isEmpty()) {
        throw new Refusal(
            Storage.display(path)
                + " lies in the Delta table "
                + Storage.display(delta.get().root())
                + ", whose version "
                + table.version()
                + " has no file there. Give the table, or move other files out of its folder.",
            new NoRows());
      }
      return new InputFiles(path, files, table);
    }
    List<FileStatus> found = collect(storage, matches, tables);
    for (TableFolder table : tables) {
      if (table.kind() != TableFolder.Kind.STREAM) {
        throw table.refusal(path);
      }
      Set<String> committed = table.committed(storage);
      boolean all = isWithin(matches, table.root());
      found.removeIf(
          file ->
              (all || TableFolder.isWithin(file.getPath(), table.root()))
                  && !committed.contains(file.getPath().getName()));
    }
    return new InputFiles(path, sorted(path, NameFiles.without(found)), null);
  }

  /** The files of a table that Edgewise wrote, wherever it lies. */
  public static InputFiles ofOutput(Storage storage, Path path) throws IOException {
    return new InputFiles(
        path, sorted(path, collect(storage, matches(storage, path), new HashSet<>())), null);
  }

  /** The tables that a path's matches are in. One file that is named in full is read as it is. */
  private static Set<TableFolder> tablesAround(Storage storage, Path path, List<Path> matches)
      throws IOException {
    Set<TableFolder> tables = new LinkedHashSet<>();
    Set<Path> parents = new HashSet<>();
    for (Path match : matches) {
      boolean folder = storage.isFolder(match);
      Optional<TableFolder> own = folder ? TableFolder.at(storage, match) : Optional.empty();
      own.ifPresent(tables::add);
      if (own.isEmpty()
          && (folder || !match.equals(path))
          && !match.isRoot()
          && parents.add(match.getParent())) {
        TableFolder.around(storage, folder ? match : match.getParent()).ifPresent(tables::add);
      }
    }
    return tables;
  }

  /** Spark's name for their format, if only it reads them. */
  public Optional<String> sparkFormat() {
    return files.stream().findFirst().flatMap(Formats::forSpark);
  }

  /** The same with only some of the files. */
  public InputFiles only(List<FileStatus> some) {
    return new InputFiles(path, some, delta);
  }

  private static boolean isWithin(List<Path> matches, Path root) throws IOException {
    for (Path match : matches) {
      if (!TableFolder.isWithin(Storage.real(match), Storage.real(root))) {
        return false;
      }
    }
    return true;
  }

  private static List<Path> matches(Storage storage, Path path) throws IOException {
    List<Path> matches = Listing.matches(storage, path);
    if (matches.isEmpty()) {
      throw new Refusal(
          "there is no file or folder " + Storage.display(path) + ". Check the path.");
    }
    return matches;
  }

  private static List<FileStatus> sorted(Path path, List<FileStatus> found) {
    if (found.isEmpty()) {
      throw new Refusal(
          Storage.display(path)
              + " is empty, or is a pipe, which cannot be read. It should be stored, and hold a"
              + " table with a header line and rows.");
    }
    return found.stream()
        .distinct()
        .sorted(Comparator.comparing(file -> file.getPath().toString()))
        .toList();
  }

  /** Also notes the tables below the matches. */
  private static List<FileStatus> collect(
      Storage storage, List<Path> matches, Set<TableFolder> tables) throws IOException {
    List<FileStatus> found = new ArrayList<>();
    for (Path match : matches) {
      if (matches.size() == 1 || !LITTER.matcher(match.getName()).matches()) {
        collect(storage, storage.status(match), found, tables);
      }
    }
    return found;
  }

  private static void collect(
      Storage storage, FileStatus entry, List<FileStatus> found, Set<TableFolder> tables)
      throws IOException {
    if (entry.isDirectory()) {
      for (FileStatus child :
          Listing.children(storage, entry.getPath(), name -> !LITTER.matcher(name).matches())) {
        if (!child.isDirectory() || Manifest.find(storage, child.getPath()).isEmpty()) {
          if (child.isDirectory() && !child.getPath().getName().contains("=")) {
            TableFolder.at(storage, child.getPath()).ifPresent(tables::add);
          }
          collect(storage, child, found, tables);
        }
      }
    } else if (entry.getLen() > 0) {
      found.add(entry);
    }
  }
}
