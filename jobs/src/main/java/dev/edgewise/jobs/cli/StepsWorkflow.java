package dev.edgewise.jobs.cli;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.JobFile;
import dev.edgewise.jobs.options.JobText;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.RunOptions;
import dev.edgewise.jobs.workflows.run.Session;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the steps of a job file in order, in one process. All are parsed before the first starts.
 */
@Command(
    name = "run",
    help = "Run the steps of a job file in one process, sharing their scans.",
    examples = "nightly.conf --date 2026-03-31 --set region=north --resume",
    readsTables = false)
record StepsWorkflow(
    @Option(
            label = "JOB.conf",
            required = true,
            positional = true,
            help = "A HOCON file with a list 'steps', each with a 'command' and its options.")
        String file,
    @Option(
            label = "YYYY-MM-DD",
            help =
                "Sets the variables date, yesterday, year, month and day. Default: today, in UTC.")
        @Nullable String date,
    @Option(
            label = "NAME=VALUE",
            commas = false,
            help = "Sets a variable, which wins over the file's own.")
        List<String> set,
    @Option(help = "Let every step replace its output.") boolean overwrite,
    @Option(help = "Skip the steps, and the parts of them, that an earlier run has finished.")
        boolean resume)
    implements Workflow {
  private static final String STEPS = "steps";
  private static final String COMMAND = "command";

  private record Step(Workflow workflow, OptionValues values) {}

  @Override
  public void run(Run run) throws IOException {
    JobText text = JobFile.parse(file);
    Config config = JobFile.resolve(text, variables(text));
    if (!(config.root().get(STEPS) instanceof com.typesafe.config.ConfigList listed)
        || listed.isEmpty()) {
      throw new Refusal(
          file
              + " has no list 'steps', such as steps = [{command = learn glasso, input = in, output"
              + " = out}].");
    }
    List<Step> steps = new ArrayList<>();
    for (ConfigValue step : listed) {
      try {
        steps.add(parse(step, run.values().bind(RunOptions.class).master()));
      } catch (Refusal e) {
        throw new Refusal("step " + (steps.size() + 1) + " of " + file + ": " + e.getMessage(), e);
      }
    }
    Session session = run.session().sharingScans();
    for (int k = 0; k < steps.size(); k++) {
      session.out().flush();
      run.journal()
          .notice(
              "step "
                  + (k + 1)
                  + " of "
                  + steps.size()
                  + ": "
                  + steps.get(k).values.schema().command());
      Run.execute(steps.get(k).workflow, steps.get(k).values, session);
    }
  }

  private Map<String, String> variables(JobText text) {
    if (!text.keys().contains(STEPS)) {
      throw new Refusal(
          file
              + " has no list 'steps'. A file with the options of one command goes to that"
              + " command's --config.");
    }
    Map<String, String> given = new LinkedHashMap<>();
    for (String setting : set) {
      Refusal.checkRange(setting.contains("="), "--set", "NAME=VALUE", Words.quote(setting));
      given.put(
          setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
    }
    LocalDate day = day();
    Map<String, String> all =
        new HashMap<>(
            Map.of(
                "date",
                day.toString(),
                "yesterday",
                day.minusDays(1).toString(),
                "year",
                Integer.toString(day.getYear()),
                "month",
                String.format(Locale.ROOT, "%02d", day.getMonthValue()),
                "day",
                String.format(Locale.ROOT, "%02d", day.getDayOfMonth())));
    Set<String> used = text.references();
    for (String name :
        Stream.concat(text.keys().stream(), given.keySet().stream()).sorted().toList()) {
      if (all.containsKey(name)) {
        throw new Refusal(
            "the variable "
                + Words.quote(name)
                + " follows --date. Give that, or choose another name.");
      }
      if (!name.equals(STEPS) && !used.contains(name)) {
        throw new Refusal(
            "nothing in "
                + file
                + " uses the variable "
                + Words.quote(name)
                + ". An option belongs in a step, and ${"
                + Words.plain(name)
                + "} outside quotes."
                + Words.suggestion(name, used));
      }
    }
    all.putAll(given);
    return all;
  }

  private LocalDate day() {
    try {
      return date == null ? LocalDate.now(ZoneOffset.UTC) : LocalDate.parse(date);
    } catch (DateTimeParseException e) {
      throw new Refusal(
          "--date must be a day such as 2026-03-31, but is "
              + Words.quote(e.getParsedString())
              + ".",
          e);
    }
  }

  private Step parse(ConfigValue value, @Nullable String master) {
    if (!(value instanceof ConfigObject step)
        || !(step.unwrapped().get(COMMAND) instanceof String command)) {
      throw new Refusal("it needs a 'command', such as command = learn glasso.");
    }
    if (step.unwrapped().toString().contains("${")) {
      throw new Refusal(
          "a variable inside quotes is not replaced. Write \"signals/\"${date}\".csv\".");
    }
    List<String> words = List.of(command.strip().split("\\s+", -1));
    Refusal.checkRange(!words.get(0).equals("run"), "its command", "other than run", "run");
    Arguments arguments =
        Arguments.of(Catalogue.find(words).orElseThrow(() -> Invocation.unknown(words)), words);
    // These are for the steps that have them.
    Map<String, List<String>> shared =
        new HashMap<>(
            Map.of(
                "overwrite",
                overwrite ? List.of("true") : List.of(),
                "resume",
                resume ? List.of("true") : List.of(),
                "master",
                Stream.ofNullable(master).toList()));
    shared.keySet().removeIf(name -> !arguments.schema().has(name));
    OptionValues values =
        arguments.values(
            List.of(
                shared, JobFile.options(step.withoutKey(COMMAND).toConfig(), arguments.schema())));
    return new Step(arguments.command().workflow().apply(values), values);
  }
}
