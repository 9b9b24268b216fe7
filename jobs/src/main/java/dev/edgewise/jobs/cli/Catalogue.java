package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.workflows.analysis.ClustersWorkflow;
import dev.edgewise.jobs.workflows.analysis.FilterWorkflow;
import dev.edgewise.jobs.workflows.analysis.GftWorkflow;
import dev.edgewise.jobs.workflows.analysis.SmoothnessWorkflow;
import dev.edgewise.jobs.workflows.analysis.SpectrumWorkflow;
import dev.edgewise.jobs.workflows.analysis.StationarityWorkflow;
import dev.edgewise.jobs.workflows.compare.CheckWorkflow;
import dev.edgewise.jobs.workflows.compare.CompareWorkflow;
import dev.edgewise.jobs.workflows.evaluation.EvaluateWorkflow;
import dev.edgewise.jobs.workflows.learn.LearnWorkflow;
import dev.edgewise.jobs.workflows.learn.Learner;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.publish.PublishWorkflow;
import dev.edgewise.jobs.workflows.publish.ReportWorkflow;
import dev.edgewise.jobs.workflows.run.ReadingOptions;
import dev.edgewise.jobs.workflows.run.RunOptions;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.jobs.workflows.simulation.SimulateWorkflow;
import dev.edgewise.jobs.workflows.update.MomentsWorkflow;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Every command. */
public final class Catalogue {
  /** The words under which there are several commands, and what help says of each. */
  static final Map<String, String> GROUPS =
      Map.of(
          "learn",
          "Learn a graph from signals, by one of the methods.",
          "analyze",
          "Work with signals on a known graph.");

  /**
   * One command. Its options are read only when they are asked for.
   *
   * @param group the word before its name; empty for none
   */
  public record Entry(
      String group,
      Command about,
      Supplier<OptionSchema> schema,
      Function<OptionValues, Workflow> workflow) {
    List<String> words() {
      return group.isEmpty() ? List.of(about.name()) : List.of(group, about.name());
    }
  }

  private Catalogue() {}

  /** The methods come first, so that finding one loads no other command. */
  static Stream<Entry> all() {
    return Stream.<Supplier<Stream<Entry>>>of(
            () ->
                Methods.ALL.stream()
                    .map(
                        method ->
                            new Entry(
                                "learn",
                                method.about(),
                                method::schema,
                                values -> new LearnWorkflow(new Learner(method, values)))),
            () ->
                of(
                    "analyze",
                    List.of(
                        SpectrumWorkflow.class,
                        GftWorkflow.class,
                        FilterWorkflow.class,
                        SmoothnessWorkflow.class,
                        StationarityWorkflow.class,
                        ClustersWorkflow.class)),
            () ->
                of(
                    "",
                    List.of(
                        CheckWorkflow.class,
                        MomentsWorkflow.class,
                        SimulateWorkflow.class,
                        EvaluateWorkflow.class,
                        CompareWorkflow.class,
                        ReportWorkflow.class,
                        StepsWorkflow.class,
                        PublishWorkflow.class,
                        SchemaWorkflow.class)))
        .flatMap(Supplier::get);
  }

  /** The command that some words begin with. */
  public static Optional<Entry> find(List<String> words) {
    return all().filter(entry -> Collections.indexOfSubList(words, entry.words()) == 0).findFirst();
  }

  private static Stream<Entry> of(String group, List<Class<? extends Record>> records) {
    return records.stream()
        .map(
            record -> {
              Command about = Objects.requireNonNull(record.getAnnotation(Command.class));
              List<Class<? extends Record>> groups =
                  about.readsTables()
                      ? List.of(record, ReadingOptions.class, RunOptions.class)
                      : List.of(record, RunOptions.class);
              return new Entry(
                  group,
                  about,
                  () ->
                      new OptionSchema(
                          ("edgewise " + group).strip() + " " + about.name(), groups, List.of()),
                  values -> (Workflow) values.bind(record));
            });
  }
}
