package dev.edgewise.jobs.comparison;

import dev.edgewise.evaluation.Accuracy;
import dev.edgewise.evaluation.Merit;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.OutputOptions;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.moments.NodeRows;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.report.ReportOptions;
import dev.edgewise.jobs.rows.Differences;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Lagged;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Profile;
import dev.edgewise.jobs.rows.RowSample;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.series.SeriesScan;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Reads the signals once, and fits the methods that suit them to all rows and to each half. */
@Command(
    name = "compare",
    description = "Fit the methods that suit the signals, and set their graphs side by side.",
    footer = "  edgewise compare --input signals.csv --output comparison")
public final class CompareJob implements Job {
  private static final int LEAST_ROWS = 20;

  /** Up to so many nodes, each is held against the last value of every other. */
  private static final int MOST_LAGGED = 1000;

  @Mixin private SignalOptions input = new SignalOptions();

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "Required. The folder for the tables and the report.")
  private String output = "";

  @Option(
      names = "--methods",
      split = ",",
      paramLabel = "METHOD",
      description =
          "Which to fit, each with its defaults: any of correlation, partial-correlation,"
              + " neighborhood, glasso, laplacian-gmrf, ising, mixed, kernel-partial-correlation,"
              + " smooth, knn, spectral-templates, deconvolution, svarm and granger. Default: those"
              + " that suit the signals.")
  private List<Contender> methods = new ArrayList<>();

  @Option(
      names = "--truth",
      paramLabel = "PATH",
      description =
          "A table of src and dst, or a folder written by 'simulate', to score each graph against.")
  private @Nullable String truth;

  @Mixin private OutputOptions outputOptions = new OutputOptions();
  @Mixin ReportOptions.OfGraph report = new ReportOptions.OfGraph();

  @Override
  public void run(Run run) throws IOException {
    input.missing().checkAmong("'compare'", Missing.MEAN);
    Destination destination =
        outputOptions.claim(
            run,
            output,
            Manifest.Kind.COMPARISON,
            Stream.of(input.path(), truth).filter(Objects::nonNull).toArray(String[]::new));
    NodeRows read = input.rows(run, "'compare'", isSorted(run) ? 0 : 2, false);
    List<String> nodes = read.signals().names();
    Graph actual = truth == null ? null : truth(run, truth, nodes);
    Signals held = run.journal().stage("read", () -> RowSample.held(read.signals()));
    Profile profile =
        read.with(held).profile(run, input.missing(), "each stands at its column's mean.");
    if (profile.rows() < LEAST_ROWS) {
      throw new Refusal(
          "the input has "
              + Words.count(profile.rows(), "usable row")
              + ", and 'compare' needs "
              + LEAST_ROWS
              + " to fit each half. Use 'learn'.");
    }
    Signals signals = input.missing() == Missing.MEAN ? profile.filled(held) : held;
    Signals windows = windows(run, signals);
    Sample whole = new Sample(run, read.with(signals), windows);
    Traits traits =
        Traits.of(
            profile, windows, nodes.size() <= MOST_LAGGED ? whole.moments(true).gram(true) : null);
    methods =
        methods.isEmpty()
            ? Arrays.stream(Contender.values()).filter(method -> method.suits(traits)).toList()
            : methods.stream().distinct().toList();

    List<Sample> halves = List.of(whole.half(0), whole.half(1));
    List<Standing> standings = new ArrayList<>();
    for (Contender method : methods) {
      run.journal()
          .chore(
              Words.of(method),
              () ->
                  judge(run, method, whole, halves, actual, destination).ifPresent(standings::add));
    }
    write(run, destination, read, traits, standings);
  }

  private void write(
      Run run, Destination destination, NodeRows read, Traits traits, List<Standing> standings)
      throws IOException {
    List<String> nodes = read.signals().names();
    if (standings.isEmpty()) {
      throw new Refusal(
          "none of the methods could be fitted, for the reasons above. Choose other --methods.");
    }
    try (OutputFolder folder = outputOptions.open(destination, read.usualFormat())) {
      for (Table table : Standing.tables(nodes, standings)) {
        folder.write(table);
      }
      run.publish(
          folder,
          Manifest.Kind.COMPARISON,
          new TreeMap<>(
              Map.of(
                  "nodes",
                  nodes.size(),
                  "samples",
                  traits.samples(),
                  "observations",
                  traits.observations())));
    }
    run.say(
        "compare: "
            + Words.count(nodes.size(), "node")
            + ", "
            + Words.count(traits.samples(), "sample"));
    traits.observations().forEach(seen -> run.say("seen: " + seen));
    Standing.lines(standings).forEach(run::say);
    run.say("result: " + output);
  }

  private static boolean isSorted(Run run) {
    return run.settings().value("time-column") != null
        || run.settings().value("segment-column") != null;
  }

  /** Rows that must be sorted into a series are read once more for it. */
  private Signals windows(Run run, Signals signals) throws IOException {
    if (isSorted(run)) {
      return RowSample.held(
          new SeriesScan(input.source(), input.selection(), input.rowOptions())
              .windows(run, 1)
              .signals());
    }
    return Lagged.of(signals, Differences.ordered(signals, null, new Keys(null, null)), 1, false);
  }

  private static Optional<Standing> judge(
      Run run,
      Contender method,
      Sample whole,
      List<Sample> halves,
      @Nullable Graph actual,
      Destination destination)
      throws IOException {
    String name = Words.of(method);
    Sample.Entry entry;
    try {
      entry = whole.fit(method, destination);
    } catch (Refusal e) {
      run.journal().warn(name + " is left out: " + e.getMessage());
      return Optional.empty();
    }
    entry.warnings().stream()
        .filter(warning -> !run.journal().warnings().contains(warning))
        .forEach(warning -> run.journal().warn(name + ": " + warning));
    Graph graph = entry.learned().graph();
    Accuracy accuracy =
        actual == null
            ? null
            : Accuracy.of(
                graph.as(graph.directed() && actual.directed()),
                actual.as(graph.directed() && actual.directed()));
    try {
      Graph first = halves.get(0).fit(method, destination).learned().graph();
      Graph second = halves.get(1).fit(method, destination).learned().graph();
      Moments one = halves.get(0).moments(graph.directed());
      Moments other = halves.get(1).moments(graph.directed());
      return Optional.of(
          new Standing(
              name,
              entry,
              Merit.overlap(first, second),
              (Merit.prediction(first, one, other) + Merit.prediction(second, other, one)) / 2,
              accuracy));
    } catch (Refusal e) {
      run.journal().warn(name + " cannot be fitted to half the rows: " + e.getMessage());
      return Optional.of(new Standing(name, entry, Double.NaN, Double.NaN, accuracy));
    }
  }

  /** A plain table's edges have a direction, for the methods that find one. */
  private static Graph truth(Run run, String given, List<String> nodes) throws IOException {
    org.apache.hadoop.fs.Path path = run.storage().resolve("--truth", given);
    Names names = new Names();
    nodes.forEach(names::numberOf);
    EdgeList edges = EdgeList.read(run.edges(path), names);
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
        Manifest.find(run.storage(), path)
            .map(found -> found.fields().path("directed").asBoolean())
            .orElse(true));
  }
}
