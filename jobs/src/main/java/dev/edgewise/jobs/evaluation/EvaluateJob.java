package dev.edgewise.jobs.evaluation;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.OutputOptions;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.report.ReportOptions;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
  @Mixin ReportOptions report = new ReportOptions();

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

    Names nodes = new Names();
    Set<String> fitted = new HashSet<>();
    if (result.isPresent()) {
      readColumn(run, run.table(result.get(), "vertices"), "id", nodes::numberOf);
      if (result.get().has("periods")) {
        readColumn(run, run.table(result.get(), "periods"), "period", fitted::add);
      }
    }
    EdgeList found =
        EdgeList.read(
            result.isPresent() ? run.table(result.get(), "edges") : run.edges(learnedPath), nodes);
    int known = nodes.list().size();
    EdgeList actual = EdgeList.read(run.edges(truthPath), nodes);
    checkNames(run, actual, nodes.list(), known, result.isPresent());

    int size = nodes.list().size();
    fitted.addAll(found.byPeriod().keySet());
    List<String> periods = periods(run, fitted, actual.byPeriod().keySet());
    Scores scores =
        new Scores(
            periods,
            periods.stream()
                .map(
                    period ->
                        Accuracy.of(
                            found.graph(period, size, arrows), actual.graph(period, size, arrows)))
                .toList());
    if (scores.total(Accuracy::actual) == 0) {
      throw new Refusal(
          Storage.display(truthPath)
              + " has no edge between two nodes, so there is nothing to score against.");
    }
    report(run, scores, size, arrows, destination);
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

  private static void readColumn(Run run, SourceTable table, String column, Consumer<String> sink)
      throws IOException {
    try (Rows rows =
        table.read(
            new Projection(List.of(), List.of(table.require(column, "as a result should"))))) {
      while (rows.next()) {
        sink.accept(rows.text(0));
      }
    }
  }

  /** The periods to score. A side without periods stands for each of the other's. */
  private static List<String> periods(Run run, Set<String> fitted, Set<String> actual) {
    List<String> all =
        Time.sorted(Stream.concat(fitted.stream(), actual.stream()).collect(Collectors.toSet()));
    Predicate<String> scored =
        period ->
            fitted.isEmpty()
                || actual.isEmpty()
                || (fitted.contains(period) && actual.contains(period));
    List<String> unmatched = all.stream().filter(scored.negate()).toList();
    if (!all.isEmpty() && unmatched.size() == all.size()) {
      throw new Refusal(
          "the truth and the result share no period. The truth has "
              + Words.names(Time.sorted(actual))
              + "; the result has "
              + Words.names(Time.sorted(fitted))
              + ". Give both the same labels.");
    }
    if (!unmatched.isEmpty()) {
      run.journal()
          .warn(
              "only one side has these periods, so they are not scored: "
                  + Words.names(unmatched)
                  + ".");
    }
    return all.isEmpty() ? List.of("") : all.stream().filter(scored).toList();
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
      Run run, Scores scores, int nodes, boolean arrows, @Nullable Destination destination)
      throws IOException {
    int found = scores.total(Accuracy::found);
    if (destination != null) {
      try (OutputFolder folder = outputOptions.open(destination, Format.CSV)) {
        folder.write(scores.table());
        folder.write(scores.curves());
        run.publish(
            folder,
            Manifest.Kind.EVALUATION,
            new TreeMap<>(Map.of("nodes", nodes, "edges", found, "directed", arrows)));
      }
    }
    run.say(
        String.format(
            Locale.ROOT,
            "evaluate: %,d of %s correct, and %,d true, among %s (%s)",
            scores.total(Accuracy::correct),
            Words.count(found, "edge"),
            scores.total(Accuracy::actual),
            Words.count(nodes, "node"),
            arrows ? "directed" : "undirected"));
    scores.lines().forEach(run::say);
    if (destination != null) {
      run.say("result: " + output);
    }
  }
}
