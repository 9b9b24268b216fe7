package dev.edgewise.jobs.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Versions;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;

/**
 * Prints every declaration, for other languages to build on. docs/command-line.md gives the fields.
 */
@Command(
    name = "schema",
    help = "Print every command, method and option as JSON, with types, defaults, ranges and help.",
    examples = "",
    readsTables = false)
record SchemaWorkflow() implements Workflow {
  private static final int VERSION = 1;
  private static final Map<Class<?>, String> TYPES =
      Map.of(
          Boolean.class,
          "boolean",
          Integer.class,
          "integer",
          Long.class,
          "integer",
          Double.class,
          "number",
          String.class,
          "string",
          TableName.class,
          "table");

  @Override
  public void run(Run run) throws IOException {
    ObjectNode all =
        new ObjectMapper()
            .createObjectNode()
            .put("format_version", VERSION)
            .put("edgewise", Versions.edgewise());
    ObjectNode methods = all.putObject("methods");
    ObjectNode commands = all.putObject("commands");
    Catalogue.all()
        .forEach(
            entry -> {
              ObjectNode command =
                  entry.group().equals("learn")
                      ? methods.putObject(entry.about().name())
                      : commands.putObject(String.join(" ", entry.words()));
              command.put("help", entry.about().help());
              entry.words().forEach(command.putArray("words")::add);
              Arrays.stream(entry.about().examples()).forEach(command.putArray("examples")::add);
              ObjectNode options = command.putObject("options");
              entry
                  .schema()
                  .get()
                  .listed()
                  .forEach(option -> describe(option, options.putObject(option.name())));
            });
    run.session().out().print(new String(Manifest.json(all), StandardCharsets.UTF_8));
  }

  private static void describe(OptionInfo option, ObjectNode fields) {
    fields
        .put("type", TYPES.getOrDefault(option.type(), "choice"))
        .put("list", option.list())
        .put("required", option.isRequired())
        .putPOJO("default", OptionValues.spell(option.defaultValue()))
        .put("help", option.help());
    if (option.list()) {
      fields.put("commas", option.declared().commas());
    }
    if (!option.choices().isEmpty()) {
      option.choices().forEach(fields.putArray("choices")::add);
    }
    option
        .range()
        .ifPresent(
            range -> {
              ObjectNode bounds =
                  fields
                      .putObject("range")
                      .put(range.withLeast() ? "minimum" : "exclusive_minimum", range.least());
              if (Double.isFinite(range.most())) {
                bounds.put(range.withMost() ? "maximum" : "exclusive_maximum", range.most());
              }
            });
    if (!option.declared().settles().isEmpty()) {
      fields.put("settles", option.question());
    }
    if (option.declared().positional()) {
      fields.put("positional", true);
    }
  }
}
