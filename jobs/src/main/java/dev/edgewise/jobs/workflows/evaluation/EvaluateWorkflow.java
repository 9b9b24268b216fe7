package dev.edgewise.jobs.workflows.evaluation;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.jobs.workflows.run.WritingOptions;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Scores a learned graph against true edges. */
@Command(
    name = "evaluate",
    help = "Score a result against true edges: precision, recall, F1, AUROC, average precision.",
    examples = "--input result --truth planted/truth.csv")
public record EvaluateWorkflow(
    @Option(
            required = true,
            help = "A folder written by 'learn', or any table of src, dst and weight.")
        TableName input,
    @Option(
            required = true,
            help =
                "A table of src and dst, or a folder written by 'simulate'. A row with weight 0 is"
                    + " no edge.")
        TableName truth,
    @Option(
            help =
                "Whether an edge must point the right way. Default: as the result's edges are;"
                    + " false for a plain table.")
        @Nullable Boolean directed,
    @Option(label = "DIR", help = "A folder for the table 'metrics'. Default: only print them.")
        @Nullable String output,
    @Group WritingOptions writing,
    @Group ReportOptions report)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Destination destination = output == null ? null : run.claim(output, Manifest.Kind.EVALUATION);
    Sources sources = run.sources();
    Optional<Manifest> result = sources.manifest(input);
    boolean arrows = directed(run, result);

    Names nodes = new Names();
    Set<String> fitted = new HashSet<>();
    if (result.isPresent()) {
      sources.column(result.get(), "vertices", "id").forEach(nodes::numberOf);
      if (result.get().has("periods")) {
        fitted.addAll(sources.column(result.get(), "periods", "period"));
      }
    }
    EdgeList found =
        EdgeList.read(
            result.isPresent() ? sources.table(result.get(), "edges") : sources.edges(input),
            nodes);
    int known = nodes.list().size();
    EdgeList actual = EdgeList.read(sources.edges(truth), nodes);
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
          truth + " has no edge between two nodes, so there is nothing to score against.");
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
    run.journal().resolved("directed", arrows);
    return arrows;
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
      try (OutputFolder folder = run.open(destination, false)) {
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
