package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Reading;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.TypeConversionException;

/** Builds the tree of commands, with the conventions that all of them follow. */
final class Grammar {
  private static final String RUN_OPTIONS = "run";
  static final String READING_OPTIONS = "reading";

  private Grammar() {}

  /**
   * A parser with fresh option values. Reading a command's options takes time, so if the words
   * begin with one, it has only that.
   */
  static CommandLine build(Catalogue all, List<String> words) {
    Catalogue catalogue = all.narrowedTo(words);
    CommandLine root = group("edgewise", "Infers the network behind signals on nodes.", "COMMAND");
    root.getCommandSpec()
        .version("edgewise " + Versions.edgewise())
        .addOption(
            OptionSpec.builder("--version")
                .versionHelp(true)
                .description("Show the version.")
                .build());
    CommandLine learn =
        group("learn", "Learn a graph from signals, by one of the methods.", "METHOD");
    catalogue.methods().forEach(method -> learn.addSubcommand(leaf(method.get())));
    root.addSubcommand(learn);
    CommandLine analyze = group("analyze", "Work with signals on a known graph.", "ANALYSIS");
    analyze
        .getCommandSpec()
        .usageMessage()
        .footer(
            "",
            "Each has its own --help. For example:",
            "  edgewise analyze clusters --graph result --output clusters");
    catalogue.analyses().forEach(analysis -> analyze.addSubcommand(leaf(analysis.get())));
    root.addSubcommand(analyze);
    catalogue.tools().forEach(tool -> root.addSubcommand(leaf(tool.get())));
    return root.setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28)
        .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF));
  }

  static RunOptions runOptions(CommandSpec command) {
    return (RunOptions) Objects.requireNonNull(command.mixins().get(RUN_OPTIONS)).userObject();
  }

  static Reading reading(CommandSpec command) {
    CommandSpec mixin = command.mixins().get(READING_OPTIONS);
    return mixin == null ? Reading.DETECTED : ((ReadingOptions) mixin.userObject()).reading();
  }

  private static CommandLine group(String name, String description, String member) {
    CommandSpec spec = CommandSpec.create().name(name).addOption(help());
    spec.usageMessage()
        .description(description, "")
        .synopsisSubcommandLabel(member)
        .commandListHeading("%n")
        .footer(
            "",
            "Each has its own --help. For example:",
            "  edgewise learn neighborhood --input signals.csv --output result");
    return new CommandLine(spec);
  }

  private static CommandLine leaf(Job job) {
    CommandLine line = new CommandLine(job);
    job.wrapper().ifPresent(wrapper -> line.addMixin("wrapper", wrapper));
    if (job.readsTables()) {
      line.addMixin(READING_OPTIONS, new ReadingOptions());
    }
    line.addMixin(RUN_OPTIONS, new RunOptions());
    CommandSpec spec = line.getCommandSpec().addOption(help());
    spec.usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .optionListHeading("%n")
        .footerHeading("%nExample:%n");
    for (OptionSpec option : spec.options()) {
      Class<?> type = option.isMultiValue() ? option.auxiliaryTypes()[0] : option.type();
      if (type.isEnum()) {
        spellInLowerCase(line, type);
      }
    }
    return line;
  }

  private static <T> void spellInLowerCase(CommandLine line, Class<T> type) {
    List<T> constants = List.of(type.getEnumConstants());
    List<String> words = constants.stream().map(constant -> Words.of((Enum<?>) constant)).toList();
    line.registerConverter(
        type,
        word -> {
          int found = words.indexOf(word.strip().toLowerCase(Locale.ROOT));
          if (found < 0) {
            throw new TypeConversionException(
                Words.quote(word)
                    + " is not one of "
                    + String.join(", ", words)
                    + "."
                    + Words.suggestion(word, words));
          }
          return constants.get(found);
        });
  }

  private static OptionSpec help() {
    return OptionSpec.builder("-h", "--help")
        .usageHelp(true)
        .description("Show this help.")
        .build();
  }
}
