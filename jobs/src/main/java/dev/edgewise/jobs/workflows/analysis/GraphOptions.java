package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.linalg.Backend;
import dev.edgewise.spectral.Fourier;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The graph that an analysis works on, and where its tables go. */
record GraphOptions(
    @Option(
            required = true,
            help = "A result, a table of src, dst and perhaps weight, or a square matrix.")
        TableName graph,
    @Option(
            name = "shift",
            label = "MATRIX",
            help =
                "laplacian, normalized or adjacency. Default: adjacency if directed, else"
                    + " laplacian; for clusters, normalized.")
        Shift.@Nullable Kind kind,
    @Option(
            help =
                "Whether src -> dst is one way. Default: what a result or matrix says, and false"
                    + " for a list.")
        @Nullable Boolean directed,
    @Option(label = "VALUE", help = "Which graph, if there is one per period.")
        @Nullable String period,
    @Group OutputOptions output,
    @Group ReportOptions report) {
  /** The dense matrices of a Fourier transform and a filter made from it, and of a complex one. */
  private static final int MATRICES = 6;

  private static final int DIRECTED_MATRICES = 14;

  /** Writes an analysis's tables, and returns its facts for the manifest. */
  @FunctionalInterface
  interface Work {
    Map<String, Object> write(OutputFolder folder) throws IOException;
  }

  /** Checks the output before any work. */
  Destination claim(Run run) throws IOException {
    return run.claim(output.output(), Manifest.Kind.ANALYSIS);
  }

  KnownGraph read(Run run) throws IOException {
    KnownGraph known =
        run.journal().stage("graph", () -> KnownGraph.read(run, graph, directed, period));
    run.journal().resolved("directed", known.directed());
    return known;
  }

  /** The shift that was asked for, or else the usual one, which is recorded. */
  Shift.Kind kind(Run run, Shift.Kind usual) {
    Shift.Kind used = Objects.requireNonNullElse(kind, usual);
    run.journal().resolved("shift", used);
    return used;
  }

  Shift shift(Run run, KnownGraph known) {
    Shift shift =
        Shift.of(
            kind(run, known.directed() ? Shift.Kind.ADJACENCY : Shift.Kind.LAPLACIAN),
            known.weights(),
            known.directed());
    if (shift.kind() != Shift.Kind.ADJACENCY
        && Arrays.stream(shift.weights().values()).anyMatch(weight -> weight < 0)) {
      run.journal()
          .notice(
              "some weights are negative, so degrees sum their sizes: a smooth signal changes sign"
                  + " across such an edge.");
    }
    return shift;
  }

  /**
   * The transform, or a refusal. {@code alternative} ends the sentence on what to do about a graph
   * that is too large.
   */
  static Fourier fourier(Run run, Shift shift, String alternative) throws IOException {
    checkDense(run, shift, alternative);
    warnOfRange(run, shift);
    return run.journal()
        .stage("decompose", () -> Backend.get().onAllCores(() -> Fourier.of(shift)))
        .orElseThrow(
            () ->
                new Refusal(
                    "this directed graph's "
                        + Words.of(shift.kind())
                        + " matrix is not diagonalisable, or too nearly so for double precision,"
                        + " and so it has no Fourier transform. Graphs without cycles are like"
                        + " that. Try another --shift, or a polynomial filter, which needs none."));
  }

  static void warnOfRange(Run run, Shift shift) {
    DoubleSummaryStatistics degrees =
        Arrays.stream(shift.degrees()).filter(degree -> degree > 0).summaryStatistics();
    if (shift.kind() == Shift.Kind.LAPLACIAN
        && degrees.getMin() < 1000 * Fourier.SAME * degrees.getMax()) {
      run.journal()
          .warn(
              "the degrees run from "
                  + Words.number(degrees.getMin())
                  + " to "
                  + Words.number(degrees.getMax())
                  + ", so the lowest frequencies may be lost in rounding. --shift normalized does"
                  + " not depend on that range.");
    }
  }

  static void checkDense(Run run, Shift shift, String alternative) throws IOException {
    run.context()
        .checkDense(shift.directed() ? DIRECTED_MATRICES : MATRICES, shift.nodes(), alternative);
  }

  /** Writes the folder, and begins the summary. */
  Map<String, Object> write(Run run, Destination destination, KnownGraph known, Work work)
      throws IOException {
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("nodes", known.nodes().size());
    facts.put("directed", known.directed());
    try (OutputFolder folder =
        run.open(
            destination,
            run.sources()
                .isTyped(
                    run.values()
                        .find(InputOptions.class)
                        .map(InputOptions::input)
                        .orElse(graph)))) {
      facts.putAll(run.journal().stage("write", () -> work.write(folder)));
      run.publish(folder, Manifest.Kind.ANALYSIS, facts);
    }
    run.say(
        run.name()
            + ": "
            + Words.count(known.nodes().size(), "node")
            + (facts.get("samples") instanceof Long count
                ? ", " + Words.count(count, "signal")
                : "")
            + ", shift "
            + OptionValues.spell(run.journal().resolved().get("shift")));
    return facts;
  }

  /** Ends the summary. */
  void finish(Run run) {
    run.say("result: " + output.output());
  }
}
