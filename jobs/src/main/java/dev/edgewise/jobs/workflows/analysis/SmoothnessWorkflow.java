package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.signals.SignalTable;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.spectral.Shift;
import dev.edgewise.spectral.Variation;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The total variation of each signal. */
@Command(
    name = "smoothness",
    help = "How much each signal varies over the graph's edges.",
    examples = "--graph result --input signals.csv --output variation")
public record SmoothnessWorkflow(@Group GraphOptions graph, @Group GraphSignals input)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    Shift shift = graph.shift(run, known);
    GraphSignals.Matched signals = input.open(run, known);
    if (shift.directed() && shift.kind() == Shift.Kind.ADJACENCY) {
      GraphOptions.checkDense(run, shift, "use --shift laplacian.");
    }
    Variation variation = run.journal().stage("prepare", () -> Variation.of(shift));
    Map<String, Object> facts =
        graph.write(
            run,
            destination,
            known,
            folder -> {
              SignalTable.Totals totals =
                  signals.write(
                      run, folder, "smoothness", List.of("total_variation", "energy"), variation);
              return new TreeMap<>(
                  Map.of(
                      "samples",
                      totals.rows(),
                      "mean_total_variation",
                      totals.sums()[0] / (double) totals.rows()));
            });
    if (facts.get("mean_total_variation") instanceof Double mean) {
      run.say("mean total variation: " + Words.number(mean));
    }
    graph.finish(run);
  }
}
