package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.linalg.Backend;
import dev.edgewise.spectral.Fourier;
import dev.edgewise.spectral.Stationarity;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;

/** The signals' covariance in the graph's frequencies. */
@Command(
    name = "stationarity",
    help = "The signals' power at each frequency, and how nearly they are stationary on the graph.",
    examples = "--graph result --input signals.csv --output power")
public record StationarityWorkflow(@Group GraphOptions graph, @Group GraphSignals input)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    int n = known.nodes().size();
    GraphSignals.Matched signals = input.open(run, known);
    Fourier fourier = GraphOptions.fourier(run, graph.shift(run, known), "use fewer nodes.");
    Plan plan = Plan.tall(n, run.context().engine().resources(), "Use fewer nodes.");
    MomentsPass.Sums sums =
        run.journal().stage("moments", () -> MomentsPass.run(signals.table().signals(), n, plan));
    sums.gaps().report(signals.table().signals().columns(), run.journal());
    new NodeMoments(known.nodes(), sums.moments(), 0).checkUsable(2);
    Stationarity found =
        Backend.get()
            .onAllCores(() -> Stationarity.of(fourier, sums.moments().gram(false).dense()));
    if (sums.moments().count() < 10L * n) {
      run.journal()
          .warn(
              "with under ten signals per node, sampling noise alone lowers the score: white noise"
                  + " would get about "
                  + Words.number(Math.sqrt(1 / (1 + (double) n / (double) sums.moments().count())))
                  + ".");
    }
    graph.write(
        run,
        destination,
        known,
        folder -> {
          folder.write(SpectrumWorkflow.table(fourier, n).number("power", k -> found.power()[k]));
          return new TreeMap<>(
              Map.of("samples", sums.moments().count(), "stationarity", found.score()));
        });
    run.say("stationarity: " + Words.number(found.score()) + ", where 1 is stationary");
    graph.finish(run);
  }
}
