package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.report.NodeAttributes;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.RowsInput;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.run.CheckpointOptions;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads the signals once, and fits the methods that suit them to all rows and to each half. */
@Command(
    name = "compare",
    help = "Fit the methods that suit the signals, and set their graphs side by side.",
    examples = "--input signals.csv --output comparison")
public record CompareWorkflow(
    @Group SignalOptions input,
    @Group Inputs.MatrixOptions matrix,
    @Option(
            label = "METHOD",
            help =
                "Which to fit, each with its defaults: any of learn's that need no more than a"
                    + " table of signals. Default: those that suit the signals.")
        List<String> methods,
    @Option(
            help =
                "A table of src and dst, or a folder written by 'simulate', to score each graph"
                    + " against.")
        @Nullable TableName truth,
    @Group OutputOptions output,
    @Group ReportOptions report,
    @Group NodeAttributes attributes,
    @Group CheckpointOptions checkpoints)
    implements Workflow {

  public CompareWorkflow {
    input.missing().checkAmong("'compare'", Missing.MEAN);
    methods =
        methods.stream().map(name -> name.strip().toLowerCase(Locale.ROOT)).distinct().toList();
    List<String> known = Contender.all().map(Contender::name).toList();
    for (String name : methods) {
      if (!known.contains(name)) {
        throw new Refusal(
            "--methods: "
                + Words.quote(name)
                + " is not one of "
                + String.join(", ", known)
                + "."
                + Words.suggestion(name, known));
      }
    }
  }

  @Override
  public void run(Run run) throws IOException {
    Destination destination = run.claim(output.output(), Manifest.Kind.COMPARISON);
    Context context = run.context();
    Input opened = Inputs.signals(input, matrix.samples(), ResamplingNeeds.NONE, context);
    SampleRows read = Survey.rows(opened, input, context);
    List<String> nodes = read.signals().names();
    Graph actual = truth == null ? null : truth(run.sources(), truth, nodes);
    Survey survey = Survey.of(opened, read, RowSample::held, context);
    RowsInput whole = survey.whole();
    List<Contender> contenders =
        methods.isEmpty()
            ? survey.suited()
            : methods.stream().map(Methods::named).map(Contender::of).toList();
    run.journal().resolved("methods", contenders.stream().map(Contender::name).toList());
    List<RowsInput> halves = List.of(whole.half(0), whole.half(1));
    List<MethodScore> scores = new ArrayList<>();
    for (Contender contender : contenders) {
      context
          .stage(contender.name(), () -> contender.score(whole, halves, context))
          .ifPresent(scores::add);
    }
    if (scores.isEmpty()) {
      throw new Refusal(
          "none of the methods could be fitted, for the reasons above. Choose other --methods.");
    }
    write(run, destination, survey.data(), new ScoreTables(nodes, scores, actual));
  }

  private void write(Run run, Destination destination, DataProfile data, ScoreTables scores)
      throws IOException {
    try (OutputFolder folder =
        run.open(destination, run.sources().isTyped(input.source().input()))) {
      for (Table table : scores.tables()) {
        folder.write(table);
      }
      run.publish(
          folder,
          Manifest.Kind.COMPARISON,
          new TreeMap<>(
              Map.of(
                  "nodes",
                  data.nodes(),
                  "samples",
                  data.samples(),
                  "observations",
                  data.observations())));
    }
    run.say(
        "compare: "
            + Words.count(data.nodes(), "node")
            + ", "
            + Words.count(data.samples(), "sample"));
    data.observations().forEach(seen -> run.say("seen: " + seen));
    scores.lines().forEach(run::say);
    run.say("result: " + output.output());
  }

  /** A plain table's edges have a direction, for the methods that find one. */
  private static Graph truth(Sources sources, TableName name, List<String> nodes)
      throws IOException {
    Names names = Names.of(nodes);
    EdgeList edges = EdgeList.read(sources.edges(name), names);
    if (names.list().size() > nodes.size()
        || edges.sources().length == 0
        || !edges.byPeriod().isEmpty()) {
      throw new Refusal(
          "--truth must be one graph on the input's nodes, but has "
              + (names.list().size() > nodes.size()
                  ? Words.names(names.list().subList(nodes.size(), names.list().size())) + " too"
                  : edges.byPeriod().isEmpty() ? "no edge" : "periods")
              + ". Correct it, or use 'learn' and 'evaluate'.");
    }
    return edges.graph(
        "",
        nodes.size(),
        sources
            .manifest(name)
            .map(found -> found.fields().path("directed").asBoolean())
            .orElse(true));
  }
}
