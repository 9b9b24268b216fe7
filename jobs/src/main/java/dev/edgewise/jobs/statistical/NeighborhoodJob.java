package dev.edgewise.jobs.statistical;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.Model;
import dev.edgewise.jobs.learning.PenaltyOptions;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.Selection;
import dev.edgewise.statistical.Neighborhood;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Neighborhood selection: moments, then a lasso per node. */
@Command(
    name = "neighborhood",
    description = "Conditional dependence, by a lasso of each node on all the others. Undirected.",
    footer = "  edgewise learn neighborhood --input signals.csv --output result --edges 100")
public final class NeighborhoodJob implements Job {
  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "An edge needs a coefficient in either direction (or), or in both (and). Default: or.")
  private Rule rule = Rule.OR;

  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    fitting.check(false);
    Destination destination = result.claim(run, input.path());

    SignalOptions.Summary summary = input.summarise(run);
    List<String> nodes = summary.signals().nodes();
    Moments moments = summary.signals().moments();

    Fitter fitter = fitting.fitter(run);
    Model model =
        new Model(
            Neighborhood.regressions(nodes.size()),
            fit -> graph(fit).edgeCount(),
            nodes.size(),
            1,
            0);
    Selection selection =
        run.journal()
            .stage("solve", () -> fitter.fit(model, moments, (double) moments.count(), null));
    Fit fit = selection.fit();
    String penalty = fitting.report(run, List.of(selection), fit.certificate());

    Graph graph = graph(fit);
    List<Table> tables =
        Stream.concat(
                Stream.of(GraphTables.coefficients(nodes, fit.coefficients())),
                PenaltyOptions.path(selection).stream())
            .toList();
    result.write(
        run,
        destination,
        summary.usualFormat(),
        new Learned(
            nodes,
            moments.count(),
            graph,
            fit.certificate(),
            GraphTables.vertices(nodes, graph),
            GraphTables.edges("edges", nodes, graph),
            tables,
            List.of(penalty)));
  }

  private Graph graph(Fit fit) {
    return Neighborhood.graph(fit.coefficients(), rule);
  }
}
