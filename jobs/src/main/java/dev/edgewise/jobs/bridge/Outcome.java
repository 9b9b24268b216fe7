package dev.edgewise.jobs.bridge;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.results.report.Page;
import dev.edgewise.jobs.results.report.ReportTable;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.HeldResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** What a command has made: a graph in memory, or any output in its folder. */
public final class Outcome {
  private final Storage storage = new Storage();
  private final Manifest manifest;
  private final @Nullable HeldResult held;

  Outcome(Manifest manifest, @Nullable HeldResult held) {
    this.manifest = manifest;
    this.held = held;
  }

  /** The output in a folder. */
  public static Outcome load(String folder) throws IOException {
    return Failures.translated(
        () -> {
          Storage storage = new Storage();
          Path path = storage.resolve("the path", folder);
          Replacement.recover(storage, path, Journal.silent());
          return new Outcome(
              Manifest.find(storage, path)
                  .orElseThrow(
                      () ->
                          new Refusal(
                              Storage.display(path)
                                  + " is no finished output of Edgewise. Check the path.")),
              null);
        });
  }

  /** The manifest, as JSON. */
  public String manifest() {
    return manifest.fields().toString();
  }

  public Frame table(String name) throws IOException {
    return Failures.translated(() -> Frame.of(source(name)));
  }

  /** The page of the report, which is drawn now if it was not before. */
  public String report() throws IOException {
    return new String(Failures.translated(this::page), StandardCharsets.UTF_8);
  }

  /** Writes a folder that every command opens. */
  public void save(String folder, boolean overwrite) throws IOException {
    Failures.translated(
        () -> {
          Path path = storage.resolve("the path", folder);
          Replacement.recover(storage, path, Journal.silent());
          Destination destination =
              Destination.claim(
                  storage, path, overwrite, held == null ? List.of(manifest.folder()) : List.of());
          destination.check();
          if (held == null) {
            OutputFolder.publishCopy(manifest, destination);
          } else {
            held.withReport(page()).save(destination);
          }
          return destination;
        });
  }

  /** What stands for it among the options of a command. */
  Object asOption() {
    return held != null ? held : manifest.folder().toString();
  }

  private byte[] page() throws IOException {
    if (held != null && held.report().isPresent()) {
      return held.report().get();
    }
    if (held == null && storage.holds(manifest.folder(), Destination.REPORT)) {
      return storage.readAll(new Path(manifest.folder(), Destination.REPORT));
    }
    List<ReportTable> sources = new ArrayList<>();
    for (String name : Page.TABLES.stream().filter(manifest::has).toList()) {
      sources.add(source(name));
    }
    return Page.of(
        manifest.fields(),
        manifest.fields().path("nodes").asInt(),
        sources,
        null,
        Journal.silent());
  }

  private ReportTable source(String name) throws IOException {
    return held != null
        ? ReportTable.of(held.table(name))
        : ReportTable.of(
            name,
            FileTable.open(
                storage,
                InputFiles.ofOutput(storage, manifest.table(name)),
                Reading.OWN,
                false,
                Journal.silent()),
            Set.of("node", "cascade"));
  }
}
