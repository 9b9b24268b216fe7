package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.JobFile;
import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The words of one command, split into its options' texts.
 *
 * @param flags by option name, in their order
 */
record Arguments(
    Catalogue.Entry command,
    OptionSchema schema,
    Map<String, List<String>> flags,
    boolean wantsHelp) {
  /**
   * Of words that begin with a command. A flag's value follows it or an equals sign, and a switch
   * needs none.
   */
  static Arguments of(Catalogue.Entry command, List<String> words) {
    OptionSchema schema = command.schema().get();
    Map<String, List<String>> flags = new LinkedHashMap<>();
    Deque<String> rest = new ArrayDeque<>(words.subList(command.words().size(), words.size()));
    if (rest.contains("--help") || rest.contains("-h")) {
      return new Arguments(command, schema, flags, true);
    }
    while (!rest.isEmpty()) {
      String word = rest.remove();
      String[] parts = word.split("=", 2);
      OptionInfo option =
          word.startsWith("--")
              ? schema.option(parts[0].substring(2))
              : schema.all().stream()
                  .filter(one -> one.declared().positional() && !word.startsWith("-"))
                  .findFirst()
                  .orElseThrow(() -> schema.unknown(parts[0]));
      String text =
          !word.startsWith("--")
              ? word
              : parts.length > 1
                  ? parts[1]
                  : option.isSwitch() ? "true" : value(option, rest, schema);
      flags.computeIfAbsent(option.name(), name -> new ArrayList<>()).add(text);
    }
    return new Arguments(command, schema, flags, false);
  }

  /** The values of these flags, then of further layers, and then of any job file. */
  OptionValues values(List<Map<String, List<String>>> beneath) {
    return JobFile.beneath(schema, Stream.concat(Stream.of(flags), beneath.stream()).toList());
  }

  private static String value(OptionInfo option, Deque<String> rest, OptionSchema schema) {
    String next = rest.poll();
    if (next == null || (next.startsWith("--") && schema.has(next.substring(2).split("=", 2)[0]))) {
      throw new Refusal(
          option.flag()
              + " needs a value, "
              + option.label()
              + ". See '"
              + schema.command()
              + " --help'.");
    }
    return next;
  }
}
