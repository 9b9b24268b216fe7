package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Listing;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * What a run's result depends on: its command, its options, and the names, sizes and times of its
 * files.
 */
final class Identity {
  /** The manifest's key for it. */
  static final String KEY = "fingerprint";

  private static final Set<String> INCIDENTAL =
      Set.of("output", "overwrite", "resume", "checkpoint-after", "config", "master", "verbose");

  private final Map<String, String> facts = new TreeMap<>();

  /** Only options that were given count, so that a later release may add others. */
  Identity(String command, Map<String, @Nullable Object> options) {
    facts.put("the command", command);
    options.forEach(
        (option, value) -> {
          if (!INCIDENTAL.contains(option)) {
            facts.put("--" + option, Secrets.hide(String.valueOf(value)));
          }
        });
  }

  /**
   * Notes the files of an input as they are now. Sums count by their contents, since an update
   * without new rows writes them again.
   */
  void add(Storage storage, String input, Path path) throws IOException {
    List<FileStatus> files =
        Listing.matches(storage, path).isEmpty() ? List.of() : InputFiles.list(storage, path);
    boolean moments =
        !files.isEmpty()
            && Manifest.find(storage, path)
                .filter(found -> found.is(Manifest.Kind.MOMENTS))
                .isPresent();
    List<String> marks = new ArrayList<>();
    for (FileStatus file : files) {
      String name = Storage.display(file.getPath());
      if (!moments) {
        marks.add(name + " " + file.getLen() + " " + file.getModificationTime());
      } else if (name.endsWith(".bin")) {
        marks.add(name + " " + Checksum.of(storage, file.getPath(), 0, file.getLen()));
      }
    }
    facts.put(key(input), Checksum.of(String.join("\n", marks)));
  }

  String filesOf(String input) {
    return Objects.requireNonNull(facts.get(key(input)));
  }

  Map<String, String> facts() {
    return new TreeMap<>(facts);
  }

  String fingerprint() {
    return Checksum.of(facts.toString());
  }

  /** Whether an output came from such a run. */
  boolean made(Manifest output) {
    return output.fields().path(KEY).asText().equals(fingerprint());
  }

  private static String key(String input) {
    return "the files of " + Secrets.hide(input);
  }
}
