package dev.edgewise.jobs.storage;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;

/**
 * Finds what a path names. Unlike Hadoop's own globbing, it copes with colons in names, and passes
 * over no entry silently.
 */
public final class Listing {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private static final Pattern ACROSS_FOLDERS = Pattern.compile("\\{.*/.*}");

  private Listing() {}

  /** A path for Spark, which reads every one as a glob. */
  public static String escaped(Path path) {
    return path.toString().replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }

  /** The path itself if it exists, and otherwise the visible paths that it matches as a glob. */
  public static List<Path> matches(Storage storage, Path pattern) throws IOException {
    if (storage.exists(pattern)) {
      return List.of(pattern);
    }
    String whole = pattern.toUri().getPath();
    if (pattern.isRoot() || !WILDCARD.matcher(whole).find()) {
      return List.of();
    }
    if (ACROSS_FOLDERS.matcher(whole).find()) {
      Set<Path> found = new LinkedHashSet<>();
      for (String one : org.apache.hadoop.fs.GlobExpander.expand(whole)) {
        if (!one.equals(whole)) {
          found.addAll(
              matches(
                  storage,
                  new Path(pattern.toUri().getScheme(), pattern.toUri().getAuthority(), one)));
        }
      }
      // Braces that each lie within one name expand to themselves.
      if (!found.isEmpty()) {
        return List.copyOf(found);
      }
    }
    GlobFilter glob;
    try {
      glob = new GlobFilter(pattern.getName());
    } catch (IOException malformed) {
      return List.of();
    }
    List<Path> found = new ArrayList<>();
    for (Path parent : matches(storage, pattern.getParent())) {
      if (storage.status(parent).isDirectory()) {
        children(storage, parent, name -> glob.accept(new Path(null, null, "/" + name)))
            .forEach(child -> found.add(child.getPath()));
      }
    }
    return found;
  }

  /** A folder's wanted entries, less those that Spark counts as hidden. */
  public static List<FileStatus> children(Storage storage, Path folder, Predicate<String> wanted)
      throws IOException {
    Predicate<String> visible =
        wanted.and(name -> !name.startsWith(".") && (!name.startsWith("_") || name.contains("=")));
    String[] names = Storage.isLocal(folder) ? LocalFiles.file(folder).list() : null;
    if (names == null) {
      return List.of(
          storage.fileSystem(folder).listStatus(folder, path -> visible.test(path.getName())));
    }
    List<FileStatus> children = new ArrayList<>();
    Set<String> lost = new TreeSet<>();
    for (String name : Arrays.stream(names).filter(visible).toList()) {
      try {
        children.add(storage.status(Storage.child(folder, name)));
      } catch (FileNotFoundException unreadable) {
        lost.add(name);
      }
    }
    if (!lost.isEmpty()) {
      throw new Refusal(
          "cannot read "
              + Words.names(lost)
              + " in "
              + Storage.display(folder)
              + ". Mend or remove a broken link; for a name outside ASCII, run in a UTF-8 locale"
              + " such as LC_ALL=C.UTF-8.");
    }
    return children;
  }
}
