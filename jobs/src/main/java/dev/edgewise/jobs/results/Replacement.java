package dev.edgewise.jobs.results;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * Puts a finished folder in the place of an output, so that stopping at any step loses nothing.
 *
 * <p>The earlier result is set aside, and deleted only once the new one has its manifest. Where
 * renaming a folder is not atomic, the earlier manifest leaves first and the new one comes last, so
 * a folder with a manifest is always whole. Whoever comes next undoes what was left half done.
 */
public final class Replacement {
  private static final Set<String> ATOMIC = Set.of("file", "hdfs");

  /** Lists the entries that are being moved in, once all earlier ones are out. */
  private static final String INCOMING = ".incoming";

  private final OutputPaths site;
  private final Storage storage;
  private final Lease lease;
  private final Path aside;

  /** Work on an output that no other run touches meanwhile. */
  @FunctionalInterface
  interface Work {
    void run(Replacement replacement) throws IOException;
  }

  private Replacement(OutputPaths site, Lease lease) {
    this.site = site;
    this.lease = lease;
    storage = site.storage();
    aside = aside(site, lease.home());
  }

  /** If a run was stopped while it replaced a path, puts back what was there. */
  public static void recover(Storage storage, Path wanted, Journal journal) throws IOException {
    OutputPaths site = new OutputPaths(storage, Storage.real(wanted));
    for (Path home : site.homes()) {
      if (storage.holds(home, aside(site, home).getName()) && !site.isFinished()) {
        journal.notice(
            "a run was stopped while it moved a result to "
                + Storage.display(wanted)
                + ", or is doing so now. Waiting for it, and else putting back what was there.");
        locked(site, replacement -> {});
      }
    }
  }

  static void locked(OutputPaths site, Work work) throws IOException {
    try (Lease lease = Lease.take(site)) {
      Replacement replacement = new Replacement(site, lease);
      replacement.settle();
      work.run(replacement);
    }
  }

  /** With {@code fills}, the output is an empty folder that must stay. */
  void put(Path finished, boolean fills) throws IOException {
    flush(finished);
    try {
      if (fills || !ATOMIC.contains(site.path().toUri().getScheme())) {
        moveEntries(finished);
      } else {
        if (storage.exists(site.path())) {
          storage.copyPermissions(site.path(), finished);
          storage.move(site.path(), aside);
        }
        storage.move(finished, site.path());
      }
    } finally {
      settle();
    }
    Path workshop = finished.getParent();
    for (FileStatus checkpoint : site.hidden(workshop, OutputPaths.CHECKPOINT)) {
      storage.delete(checkpoint.getPath());
    }
    // Any run that is still at work began before this result, and will not replace it.
    for (FileStatus left : site.hidden(workshop, OutputPaths.WRITING)) {
      if (lease.isStale(left)) {
        storage.delete(left.getPath());
      }
    }
  }

  private static Path aside(OutputPaths site, Path home) {
    return new Path(home, site.prefix(OutputPaths.REPLACED) + "result");
  }

  private void moveEntries(Path finished) throws IOException {
    storage.mkdirs(aside);
    for (String entry :
        site.entries().stream()
            .sorted(Comparator.comparing(name -> !name.equals(Manifest.FILE)))
            .toList()) {
      storage.move(new Path(site.path(), entry), new Path(aside, entry));
    }
    List<String> incoming = manifestLast(finished);
    storage.write(
        new Path(aside, INCOMING), String.join("\n", incoming).getBytes(StandardCharsets.UTF_8));
    storage.mkdirs(site.path());
    for (String entry : incoming) {
      storage.move(new Path(finished, entry), new Path(site.path(), entry));
    }
  }

  /**
   * Leaves the output with its new result if that is whole, and else as it was. This too may stop
   * at any step.
   */
  private void settle() throws IOException {
    if (!storage.exists(aside)) {
      return;
    }
    Path incoming = new Path(aside, INCOMING);
    if (!site.isFinished()) {
      if (storage.exists(incoming)) {
        for (String entry :
            new String(storage.readAll(incoming), StandardCharsets.UTF_8).lines().toList()) {
          storage.delete(new Path(site.path(), entry));
        }
        storage.delete(incoming);
      }
      if (storage.holds(aside, Manifest.FILE)) {
        merge(aside, site.path());
      }
    }
    storage.delete(new Path(aside, Manifest.FILE));
    storage.delete(aside);
  }

  /** Moves what a folder has and the other lacks. A stopped move leaves a table in both. */
  private void merge(Path from, Path to) throws IOException {
    storage.mkdirs(to);
    for (String name : manifestLast(from)) {
      Path source = Storage.child(from, name);
      Path target = Storage.child(to, name);
      if (storage.isFolder(source)) {
        merge(source, target);
      } else if (!storage.exists(target)) {
        storage.move(source, target);
      }
    }
  }

  private List<String> manifestLast(Path folder) throws IOException {
    return storage.names(folder).stream()
        .sorted(Comparator.comparing(Manifest.FILE::equals))
        .toList();
  }

  /** A local result is on the disk before an earlier one goes, in case the machine stops. */
  private void flush(Path finished) throws IOException {
    if (Storage.isLocal(finished) && site.isFinished()) {
      try (Stream<java.nio.file.Path> all =
          Files.walk(new File(Storage.display(finished)).toPath())) {
        for (java.nio.file.Path file : all.filter(Files::isRegularFile).toList()) {
          try (FileChannel channel = FileChannel.open(file)) {
            channel.force(true);
          }
        }
      }
    }
  }
}
