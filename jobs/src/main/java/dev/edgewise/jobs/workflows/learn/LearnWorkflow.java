package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeLimits;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.WarmStart;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.dataset.CatalogOutput;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The command {@code learn}: it claims the output, learns, writes and summarises. */
public record LearnWorkflow(Learner learner) implements Workflow {
  private static final int STRONGEST = 5;

  @Override
  public void run(Run run) throws IOException {
    CatalogOptions tables = run.values().bind(CatalogOptions.class);
    Optional<CatalogOutput> catalog = tables.open(run);
    OutputOptions options = run.values().bind(OutputOptions.class);
    TableName earlier = run.values().bind(PreviousOptions.class).previous();
    Destination destination = run.claim(options.output(), Manifest.Kind.GRAPH, earlier);
    boolean first = earlier != null && destination.isFirstAt(run.sources().path(earlier));
    if (first) {
      run.journal().notice("there is no result at " + earlier + " yet, so this is the first.");
    }
    // Tasks cannot write GraphML.
    GraphResult result =
        learn(
            run,
            !first,
            options.writing().format().contains(Format.GRAPHML) ? null : run.scratch(destination));
    List<String> summary = summary(run.name(), result);
    try (OutputFolder folder =
        run.open(
            destination, run.sources().isTyped(run.values().bind(InputOptions.class).input()))) {
      run.journal().chore("write", () -> folder.write(result));
      if (catalog.isPresent()) {
        summary.add(run.journal().stage("write", () -> tables.write(catalog.get(), result, run)));
      }
      run.publish(folder, Manifest.Kind.GRAPH, result.facts());
    }
    summary.forEach(run::say);
    run.say("result: " + options.output());
  }

  /**
   * Learns the graph, and writes nothing that stays.
   *
   * @param withPrevious whether any {@code --previous} result is there
   * @param scratch a folder for edges that are too many for the driver; null to refuse so many
   */
  public GraphResult learn(Run run, boolean withPrevious, @Nullable Path scratch)
      throws IOException {
    PreviousOptions options = run.values().bind(PreviousOptions.class);
    TableName earlier = withPrevious ? options.previous() : null;
    Previous previous =
        earlier == null ? null : Previous.open(earlier, options.changeThreshold(), run);
    Optional<PrepareOptions> preparing = run.values().find(PrepareOptions.class);
    Learner prepared = preparing.isEmpty() ? learner : preparing.get().apply(learner, run);
    FitContext context =
        new FitContext(
            run.context(),
            run.values().bind(SelectionOptions.class),
            previous == null ? WarmStart.Source.NONE : previous::warmStart,
            scratch == null ? null : new FitContext.Spill(scratch.toString(), run::diskEngine));
    GraphResult learned = prepared.learn(context);
    List<String> steps = run.journal().mended().stream().map(Finding::flags).toList();
    GraphResult found =
        steps.isEmpty() ? learned : learned.withRemark("prepared: " + String.join(" ", steps));
    EdgeLimits limits =
        run.values()
            .find(EdgeLimits.class)
            .filter(given -> given.sources() != null && !found.graph().directed())
            .orElse(null);
    GraphResult result =
        limits == null
            ? found
            : fromSources(
                found,
                new EdgeLimits(null, null, limits.sources())
                    .prior(
                        found.nodes(),
                        false,
                        context.part(context.base().part("", Checkpoint.none())))
                    .nonSources());
    return previous == null ? result : previous.withChanges(result);
  }

  /** The lines that tell what was learned. */
  public static List<String> summary(String method, GraphResult result) {
    Graph graph = result.graph();
    List<String> lines =
        new ArrayList<>(
            List.of(
                method
                    + ": "
                    + Words.count(result.nodes().size(), "node")
                    + ", "
                    + (result.samples() == 0 ? "" : Words.count(result.samples(), "sample") + ", ")
                    + Words.count(result.edgeCount(), "edge")
                    + (result.certificate().converged() ? "" : ", NOT CONVERGED")));
    lines.addAll(result.remarks());
    if (graph.edgeCount() > 0) {
      lines.add("strongest edges:");
    }
    Arrays.stream(graph.strongestFirst())
        .limit(STRONGEST)
        .forEach(
            e ->
                lines.add(
                    String.format(
                        Locale.ROOT,
                        "  %9s  %s %s %s",
                        Words.number(graph.weights()[e]),
                        Words.plain(result.nodes().get(graph.sources()[e])),
                        graph.directed() ? "->" : "--",
                        Words.plain(result.nodes().get(graph.targets()[e])))));
    return lines;
  }

  /** Lists each undirected edge with a source as its {@code src}. */
  private static GraphResult fromSources(GraphResult result, BitSet others) {
    Names names = Names.of(result.nodes());
    return result
        .withEdges(
            table ->
                new Table(
                    table.name(),
                    table.fields(),
                    table.size(),
                    (index, row) -> {
                      table.filler().fill(index, row);
                      if (others.get(names.find(row.texts()[0]))) {
                        Collections.swap(Arrays.asList(row.texts()), 0, 1);
                      }
                    }))
        .withParts(parts -> parts.startingOutside(others));
  }
}
