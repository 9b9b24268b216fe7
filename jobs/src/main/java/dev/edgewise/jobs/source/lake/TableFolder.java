package dev.edgewise.jobs.source.lake;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;

/** The root of a table whose folder also holds files that do not count. */
public record TableFolder(TableFolder.Kind kind, Path root) {
  /** The format of a table, and the folder that marks it. */
  public enum Kind {
    DELTA("_delta_log"),
    HUDI(".hoodie"),
    ICEBERG("metadata"),
    STREAM("_spark_metadata");

    private final String mark;

    Kind(String mark) {
      this.mark = mark;
    }
  }

  /** The table of which a folder is the root. */
  public static Optional<TableFolder> at(Storage storage, Path folder) throws IOException {
    for (Kind kind : Kind.values()) {
      Path mark = new Path(folder, kind.mark);
      if (storage.isFolder(mark)
          && (kind != Kind.ICEBERG
              || storage.names(mark).stream().anyMatch(name -> name.contains(".metadata.json")))) {
        return Optional.of(new TableFolder(kind, folder));
      }
    }
    return Optional.empty();
  }

  /** The nearest table at or above a folder. */
  public static Optional<TableFolder> around(Storage storage, Path folder) throws IOException {
    Optional<TableFolder> found = at(storage, folder);
    try {
      for (Path above = Storage.real(folder).getParent();
          found.isEmpty() && above != null;
          above = above.getParent()) {
        found = at(storage, above);
      }
    } catch (java.nio.file.AccessDeniedException
        | org.apache.hadoop.security.AccessControlException closed) {
      // A user may be allowed to read a folder, and nothing above it.
    }
    return found;
  }

  /** Whether a file is a folder's, at any depth, or is that path itself. */
  public static boolean isWithin(Path file, Path folder) {
    return (file.toUri().getPath() + "/")
        .startsWith(folder.toUri().getPath().replaceFirst("/?$", "/"));
  }

  /** The refusal to read a path's files as they are, with the flags that read the table. */
  public Refusal refusal(Path given) {
    String format = Words.of(kind);
    String flags = "--input " + Storage.display(root);
    return new Refusal(
        Storage.display(given)
            + (given.equals(root) ? " is " : isWithin(root, given) ? " holds " : " is part of ")
            + (kind == Kind.ICEBERG ? "an " : "a ")
            + Character.toUpperCase(format.charAt(0))
            + format.substring(1)
            + " table, whose folder keeps replaced and deleted rows too. Read the table with "
            + flags
            + (kind == Kind.DELTA
                ? " alone"
                : " --input-format "
                    + format
                    + " or with --table, and its runtime jar in spark-submit's --jars or in"
                    + " EDGEWISE_JARS")
            + ". --where chooses rows.");
  }

  /** Of a stream's sink, the names of the files that whole batches wrote. */
  public Set<String> committed(Storage storage) throws IOException {
    Path log = new Path(root, kind.mark);
    ObjectMapper json = new ObjectMapper();
    Set<String> names = new HashSet<>();
    for (String batch :
        storage.names(log).stream().filter(name -> name.matches("\\d+(\\.compact)?")).toList()) {
      List<String> lines =
          new String(storage.readAll(new Path(log, batch)), StandardCharsets.UTF_8)
              .lines()
              .toList();
      if (lines.isEmpty() || !lines.get(0).equals("v1")) {
        throw new Refusal(
            Storage.display(root)
                + " is a stream's sink whose log Edgewise does not know. Read it through Spark,"
                + " with --input-format parquet.");
      }
      for (String line : lines.subList(1, lines.size())) {
        names.add(new Path(json.readTree(line).path("path").asText()).getName());
      }
    }
    return names;
  }
}
