package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.options.OptionSchema;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Lays out the text of {@code --help}. picocli is loaded only here, so that no run waits for it.
 */
final class Help {
  private Help() {}

  /** Of one command. */
  static void print(Catalogue.Entry command, OptionSchema schema, PrintWriter out) {
    CommandSpec spec = spec(schema.command(), command.about().help());
    for (OptionInfo option : schema.listed()) {
      String help = option.help().replace("%", "%%");
      if (option.declared().positional()) {
        spec.addPositional(
            PositionalParamSpec.builder()
                .paramLabel(option.label())
                .required(true)
                .type(String.class)
                .description(help)
                .build());
      } else {
        spec.addOption(
            OptionSpec.builder(option.flag())
                .type(option.isSwitch() ? boolean.class : String.class)
                .required(option.isRequired())
                .paramLabel(
                    option.label()
                        + (option.list()
                                && option.declared().commas()
                                && !option.label().contains(",")
                            ? ",..."
                            : ""))
                .description(help)
                .build());
      }
    }
    spec.usageMessage()
        .sortOptions(false)
        .abbreviateSynopsis(true)
        .optionListHeading("%n")
        .footerHeading("%nExample:%n")
        .footer(
            Arrays.stream(command.about().examples())
                .map(words -> ("  " + schema.command() + " " + words).stripTrailing())
                .toArray(String[]::new));
    print(spec, out);
  }

  /** Of the commands under a word, or with an empty one of the whole program. */
  static void print(String group, PrintWriter out) {
    CommandSpec spec =
        spec(
            ("edgewise " + group).strip(),
            Catalogue.GROUPS.getOrDefault(group, "Infers the network behind signals on nodes."));
    for (Catalogue.Entry entry : Catalogue.all().toList()) {
      if (entry.group().equals(group)) {
        spec.addSubcommand(entry.about().name(), spec(entry.about().name(), entry.about().help()));
      } else if (group.isEmpty() && !spec.subcommands().containsKey(entry.group())) {
        spec.addSubcommand(
            entry.group(),
            spec(entry.group(), Objects.requireNonNull(Catalogue.GROUPS.get(entry.group()))));
      }
    }
    if (group.isEmpty()) {
      spec.addOption(OptionSpec.builder("--version").description("Show the version.").build());
    }
    boolean analyses = group.equals("analyze");
    spec.usageMessage()
        .synopsisSubcommandLabel(group.isEmpty() ? "COMMAND" : analyses ? "ANALYSIS" : "METHOD")
        .optionListHeading("%n")
        .commandListHeading("%n")
        .footer(
            "",
            "Each has its own --help. For example:",
            analyses
                ? "  edgewise analyze clusters --graph result --output clusters"
                : "  edgewise learn neighborhood --input signals.csv --output result");
    print(spec, out);
  }

  private static CommandSpec spec(String name, String description) {
    CommandSpec spec = CommandSpec.create().name(name);
    spec.usageMessage().description(description);
    return spec;
  }

  private static void print(CommandSpec spec, PrintWriter out) {
    spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
    new CommandLine(spec)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28)
        .usage(out, CommandLine.Help.Ansi.OFF);
  }
}
