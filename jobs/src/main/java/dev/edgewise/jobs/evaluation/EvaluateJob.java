package dev.edgewise.jobs.evaluation;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.OutputOptions;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.input.InputTable;
import dev.edgewise.jobs.input.Projection;
import dev.edgewise.jobs.input.Rows;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Scores a learned graph against true edges. */
@Command(
    name = "evaluate",
    description =
        "Score a result against true edges: precision, recall, F1, AUROC, average precision.",
    footer = "  edgewise evaluate --input result --truth planted/truth.csv")
public final class EvaluateJob implements Job {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description = "Required. A folder written by 'learn', or any table of src, dst and weight.")
  private String input = "";

  @Option(
      names = "--truth",
      required = true,
      paramLabel = "PATH",
      description =
          "Required. A table of src and dst, or a folder written by 'simulate'. A row with weight 0"
              + " is no edge.")
  private String truth = "";

  @Option(
      names = "--directed",
      arity = "1",
      paramLabel = "true|false",
      description =
          "Whether an edge must point the right way. Default: as the result's edges are; false for"
              + " a plain table.")
  private @Nullable Boolean directed;

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "A folder for the table 'metrics'. Default: only print them.")
  private @Nullable String output;

  @Mixin private OutputOptions outputOptions = new OutputOptions();

  @Override
  public void run(Run run) throws IOException {
    Destination destination =
        output == null
            ? null
            : outputOptions.claim(run, output, Manifest.Kind.EVALUATION, input, truth);
    Path learnedPath = run.storage().resolve("--input", input);
    Path truthPath = run.storage().resolve("--truth", truth);
    Optional<Manifest> result = Manifest.find(run.storage(), learnedPath);
    boolean arrows = directed(run, result);

    NodeIndex nodes = new NodeIndex();
    Path edges = result.map(found -> found.table("edges")).orElse(learnedPath);
    if (result.isPresent()) {
      readVertices(run, result.get().table("vertices"), nodes);
    }
    EdgeList found = EdgeList.read(run, edges, nodes);
    int known = nodes.names().size();
    EdgeList actual =
        EdgeList.read(
            run,
            Manifest.find(run.storage(), truthPath)
                .map(folder -> folder.table(folder.is(Manifest.Kind.GRAPH) ? "edges" : "truth"))
                .orElse(truthPath),
            nodes);
    checkNames(run, actual, nodes.names(), known, result.isPresent());

    int size = nodes.names().size();
    Accuracy accuracy = Accuracy.of(found.graph(size, arrows), actual.graph(size, arrows));
    if (accuracy.actual() == 0) {
      throw new Refusal(
          Storage.display(truthPath)
              + " has no edge between two nodes, so there is nothing to score against.");
    }
    report(run, accuracy, size, arrows, destination);
  }

  private boolean directed(Run run, Optional<Manifest> result) {
    Optional<Boolean> stored = result.map(found -> found.fields().path("directed").asBoolean());
    boolean arrows = directed != null ? directed : stored.orElse(false);
    if (arrows && !stored.orElse(true)) {
      throw new Refusal(
          "--directed true does not apply: the edges of "
              + input
              + " have no direction. Leave it out.");
    }
    run.resolved("directed", arrows);
    return arrows;
  }

  private static void readVertices(Run run, Path path, NodeIndex nodes) throws IOException {
    InputTable table = InputTable.open(run.storage(), path);
    try (Rows rows =
        table.read(
            run.storage(),
            table.files(),
            new Projection(List.of(), List.of(table.require("id", "for the nodes' names"))))) {
      while (rows.next()) {
        nodes.numberOf(rows.text(0));
      }
    }
  }

  /**
   * Names that the truth alone has are likely to be spelled differently, which would score as
   * failure.
   */
  private static void checkNames(
      Run run, EdgeList actual, List<String> names, int known, boolean allNodesKnown) {
    List<String> strangers = names.subList(known, names.size());
    if (known > 0
        && !strangers.isEmpty()
        && IntStream.concat(Arrays.stream(actual.sources()), Arrays.stream(actual.targets()))
            .allMatch(node -> node >= known)) {
      throw new Refusal(
          "the truth and the result share no node. The truth has "
              + Words.names(strangers)
              + "; the result has "
              + Words.names(names.subList(0, known))
              + ". Give both the same names.");
    }
    if (!allNodesKnown) {
      run.journal()
          .notice(
              "the input is a plain edge list, so the nodes are the "
                  + names.size()
                  + " that it and the truth name.");
    } else if (!strangers.isEmpty()) {
      run.journal()
          .warn(
              "the result lacks "
                  + Words.count(strangers.size(), "node")
                  + " of the truth, whose edges count as missed: "
                  + Words.names(strangers)
                  + ".");
    }
  }

  private void report(
      Run run, Accuracy accuracy, int nodes, boolean arrows, @Nullable Destination destination)
      throws IOException {
    Map<String, Double> scores = new LinkedHashMap<>();
    scores.put("precision", accuracy.precision());
    scores.put("recall", accuracy.recall());
    scores.put("f1", accuracy.f1());
    scores.put("auroc", accuracy.auroc());
    scores.put("average_precision", accuracy.averagePrecision());
    if (destination != null) {
      Table metrics =
          Table.of("metrics", 1)
              .integer("edges", row -> accuracy.found())
              .integer("true_edges", row -> accuracy.actual())
              .integer("correct", row -> accuracy.correct());
      for (Map.Entry<String, Double> score : scores.entrySet()) {
        metrics = metrics.number(score.getKey(), row -> score.getValue());
      }
      try (OutputFolder folder = outputOptions.open(destination, Format.CSV)) {
        folder.write(metrics);
        run.publish(
            folder,
            Manifest.Kind.EVALUATION,
            new TreeMap<>(Map.of("nodes", nodes, "edges", accuracy.found(), "directed", arrows)));
      }
    }
    run.say(
        String.format(
            Locale.ROOT,
            "evaluate: %,d of %s correct, and %,d true, among %s (%s)",
            accuracy.correct(),
            Words.count(accuracy.found(), "edge"),
            accuracy.actual(),
            Words.count(nodes, "node"),
            arrows ? "directed" : "undirected"));
    scores.forEach(
        (name, score) ->
            run.say(
                String.format(
                    Locale.ROOT,
                    "%-18s %s",
                    name,
                    Double.isNaN(score)
                        ? "undefined"
                        : String.format(Locale.ROOT, "%.4f", score))));
    if (destination != null) {
      run.say("result: " + output);
    }
  }
}
