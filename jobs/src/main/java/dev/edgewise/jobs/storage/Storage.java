package dev.edgewise.jobs.storage;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * The way to every path, on the driver and on executors. Hadoop's settings take longer to load than
 * a small job takes to run, so local files do without them.
 */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int BUFFER = 1 << 16;
  private static final String SPARK_PREFIX = "spark.hadoop.";
  private static final URI LOCAL = URI.create("file:///");

  private @Nullable SerializableConfiguration settings;

  /** With the Hadoop settings that Spark would use, but without starting it. */
  public Storage() {}

  /** With a copy of a running Spark's Hadoop settings. */
  public Storage(Configuration given) {
    settings = new SerializableConfiguration(new Configuration(given));
  }

  /** Hadoop's settings, which the first call loads. */
  public synchronized Configuration configuration() {
    if (settings == null) {
      Configuration configuration = new Configuration();
      for (String name : System.getProperties().stringPropertyNames()) {
        if (name.startsWith(SPARK_PREFIX)) {
          configuration.set(name.substring(SPARK_PREFIX.length()), System.getProperty(name));
        }
      }
      settings = new SerializableConfiguration(configuration);
    }
    return settings.value();
  }

  /** Executors get the driver's settings. */
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    configuration();
    out.defaultWriteObject();
  }

  /** Whether anything could make a path without a scheme other than local. */
  private synchronized boolean mayHaveOtherDefault() {
    ClassLoader loader =
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), Storage.class.getClassLoader());
    return settings != null
        || System.getProperty(SPARK_PREFIX + "fs.defaultFS") != null
        || System.getProperty(SPARK_PREFIX + "fs.default.name") != null
        || loader.getResource("core-site.xml") != null
        || loader.getResource("hadoop-site.xml") != null;
  }

  /** The absolute path that a user's words name. */
  public Path resolve(String flag, String text) throws IOException {
    try {
      // Hadoop would read what comes before a colon in a relative name as a scheme.
      boolean relative =
          !text.isEmpty() && !text.startsWith("/") && !text.matches("[A-Za-z][A-Za-z0-9+.-]*:/.*");
      Path path = new Path(relative ? "./" + text : text);
      URI uri = path.toUri();
      return uri.getAuthority() == null
              && (uri.getScheme() == null ? !mayHaveOtherDefault() : isLocal(path))
          ? path.makeQualified(LOCAL, new Path("file", null, System.getProperty("user.dir")))
          : fileSystem(path).makeQualified(path);
    } catch (IllegalArgumentException | org.apache.hadoop.fs.UnsupportedFileSystemException e) {
      throw new Refusal(
          flag + " " + Words.quote(text) + " is not a usable path: " + e.getMessage() + ".", e);
    }
  }

  /** This loads Hadoop's settings even for a local path, as the other methods here do not. */
  public FileSystem fileSystem(Path path) throws IOException {
    String scheme = path.toUri().getScheme();
    if (!"file"
        .equals(scheme == null ? FileSystem.getDefaultUri(configuration()).getScheme() : scheme)) {
      return path.getFileSystem(configuration());
    }
    FileSystem local = new PlainLocalFileSystem();
    local.initialize(LOCAL, configuration());
    return local;
  }

  public boolean exists(Path path) throws IOException {
    return isLocal(path) ? LocalFiles.file(path).exists() : fileSystem(path).exists(path);
  }

  public FileStatus status(Path path) throws IOException {
    return isLocal(path) ? LocalFiles.status(path) : fileSystem(path).getFileStatus(path);
  }

  /**
   * Makes a folder and those around it, and returns whether it is there. Hadoop explains failures.
   */
  public boolean mkdirs(Path folder) throws IOException {
    File local = LocalFiles.file(folder);
    return (isLocal(folder) && (local.mkdirs() || local.isDirectory()))
        || fileSystem(folder).mkdirs(folder);
  }

  public boolean isFolder(Path path) throws IOException {
    try {
      return status(path).isDirectory();
    } catch (FileNotFoundException absent) {
      return false;
    }
  }

  /** Whether a folder has an entry. HDFS refuses the question if it is put to a file. */
  public boolean holds(Path folder, String name) throws IOException {
    return isFolder(folder) && exists(new Path(folder, name));
  }

  /** All names in a folder, in order; none if it is not there. */
  public List<String> names(Path folder) throws IOException {
    if (!isFolder(folder)) {
      return List.of();
    }
    try {
      // Hadoop would drop a local entry that it cannot examine.
      Stream<String> names =
          isLocal(folder)
              ? Arrays.stream(
                  Objects.requireNonNullElse(LocalFiles.file(folder).list(), new String[] {"?"}))
              : Arrays.stream(fileSystem(folder).listStatus(folder))
                  .map(entry -> entry.getPath().getName());
      return names.sorted().toList();
    } catch (FileNotFoundException gone) {
      return List.of();
    }
  }

  public byte[] readAll(Path file) throws IOException {
    try (InputStream in = open(file)) {
      return in.readAllBytes();
    }
  }

  public void write(Path file, byte[] bytes) throws IOException {
    try (OutputStream out = create(file)) {
      out.write(bytes);
    }
  }

  /** Copies a file, or a folder with all that it holds. */
  public void copy(Path from, Path to) throws IOException {
    if (isFolder(from)) {
      mkdirs(to);
      for (String name : names(from)) {
        copy(child(from, name), child(to, name));
      }
      return;
    }
    try (InputStream in = open(from);
        OutputStream out = create(to)) {
      in.transferTo(out);
    }
  }

  /** An entry of a folder, whose name may have a colon. */
  public static Path child(Path folder, String name) {
    return new Path(folder, new Path(null, null, "./" + name));
  }

  /** Gives one path the permissions of another. */
  public void copyPermissions(Path from, Path to) throws IOException {
    if (isLocal(from)) {
      Files.setPosixFilePermissions(
          LocalFiles.file(to).toPath(),
          Files.getPosixFilePermissions(LocalFiles.file(from).toPath()));
    } else {
      fileSystem(to).setPermission(to, fileSystem(from).getFileStatus(from).getPermission());
    }
  }

  public FSDataInputStream open(Path path) throws IOException {
    try {
      return isLocal(path) ? LocalFiles.open(path, BUFFER) : fileSystem(path).open(path, BUFFER);
    } catch (FileNotFoundException | org.apache.hadoop.security.AccessControlException e) {
      throw new Refusal(
          "cannot open "
              + display(path)
              + ": "
              + e.getMessage()
              + ". Every executor must be able to read it.",
          e);
    }
  }

  public org.apache.hadoop.fs.FSDataOutputStream create(Path path) throws IOException {
    return isLocal(path) && !path.isRoot() && !isFolder(path) && mkdirs(path.getParent())
        ? LocalFiles.create(path, BUFFER)
        : fileSystem(path).create(path, true, BUFFER);
  }

  /**
   * Renames, and throws where Hadoop would return false or move the source into an existing folder.
   */
  public void move(Path from, Path to) throws IOException {
    if (exists(to) || !rename(from, to)) {
      throw new IOException("cannot move " + display(from) + " to " + display(to));
    }
  }

  /** Hadoop's rename, which copies where a local one fails, as it does between devices. */
  boolean rename(Path from, Path to) throws IOException {
    return (isLocal(from) && isLocal(to) && LocalFiles.file(from).renameTo(LocalFiles.file(to)))
        || fileSystem(from).rename(from, to);
  }

  public void delete(Path path) throws IOException {
    if (isLocal(path)) {
      LocalFiles.delete(LocalFiles.file(path));
    } else {
      fileSystem(path).delete(path, true);
    }
  }

  /** The same place, with a local path's symbolic links followed. */
  public static Path real(Path path) throws IOException {
    return isLocal(path) ? new Path("file", null, LocalFiles.file(path).getCanonicalPath()) : path;
  }

  /** A path as users write it, less any credentials. */
  public static String display(Path path) {
    return isLocal(path) ? path.toUri().getPath() : Secrets.hide(path.toString());
  }

  public static boolean isLocal(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  /**
   * Local files without Hadoop's checksum files, and without a {@code chmod} process for each: the
   * umask decides.
   */
  private static final class PlainLocalFileSystem extends RawLocalFileSystem {
    @Override
    public void setPermission(Path path, FsPermission permission) {}
  }
}
