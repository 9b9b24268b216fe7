package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Manifest;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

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
  Identity(OptionValues values) {
    facts.put("the command", values.schema().command());
    values
        .spelled()
        .forEach(
            (option, value) -> {
              if (values.isGiven(option) && !INCIDENTAL.contains(option)) {
                facts.put("--" + option, Secrets.hide(String.valueOf(value)));
              }
            });
  }

  /** Notes the files of an input as they are now. */
  void add(TableName input, Sources sources) throws IOException {
    facts.put("the files of " + Secrets.hide(input.text()), sources.checksum(input));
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
}
