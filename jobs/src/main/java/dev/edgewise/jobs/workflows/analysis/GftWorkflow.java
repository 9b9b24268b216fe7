package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.signals.SignalTable;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.spectral.Fourier;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The graph Fourier transform of signals, its inverse, and reconstruction from a few frequencies.
 */
@Command(
    name = "gft",
    help =
        "The graph Fourier transform of each signal, its inverse, or the signal from its first"
            + " frequencies.",
    examples = "--graph result --input signals.csv --output gft --keep 4")
public record GftWorkflow(
    @Group GraphOptions graph,
    @Group GraphSignals input,
    @Option(
            label = "K",
            range = "[1,)",
            settles = "what is written",
            help = "Also rebuild the signals from their K lowest frequencies, and give the error.")
        @Nullable Integer keep,
    @Option(
            settles = "what is written",
            help = "The input holds coefficients, and the signals are written.")
        boolean inverse)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    int n = known.nodes().size();
    Refusal.checkRange(
        keep == null || (keep >= 1 && keep <= n), "--keep", "from 1 to " + n, String.valueOf(keep));
    Shift shift = graph.shift(run, known);
    List<String> columns = SpectrumWorkflow.columns(n, shift.directed());
    GraphSignals.Matched signals =
        inverse
            ? input.open(run, "coefficients", columns, "the coefficients")
            : input.open(run, known);
    Fourier fourier =
        GraphOptions.fourier(run, shift, "use 'analyze filter', which needs no transform.");
    Map<String, Object> facts =
        graph.write(
            run,
            destination,
            known,
            folder -> {
              folder.write(SpectrumWorkflow.table(fourier, n));
              long rows =
                  (inverse
                          ? signals.write(run, folder, "signals", known.nodes(), fourier.inverse())
                          : signals.write(run, folder, "coefficients", columns, fourier.forward()))
                      .rows();
              if (keep == null) {
                return Map.of("samples", rows);
              }
              FilterWorkflow.warnIfSplit(run, fourier, keep);
              SignalTable.Totals totals =
                  signals.totals(folder, "signals", known.nodes(), fourier.pass(0, keep));
              return new TreeMap<>(
                  Map.of("samples", rows, "relative_error", totals.relativeChange()));
            });
    if (facts.get("relative_error") instanceof Double error) {
      run.say(
          "relative error from the "
              + keep
              + " lowest frequencies: "
              + Words.number(error)
              + " (squared: "
              + Words.number(error * error)
              + ")");
    }
    graph.finish(run);
  }
}
