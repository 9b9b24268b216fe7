package dev.edgewise.jobs.statistical;

import dev.edgewise.graph.Graph;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.learning.FanOut;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.PenaltyOptions;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Stopping;
import dev.edgewise.linalg.Gram;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.PenaltySearch;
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
      names = "--standardize",
      arity = "1",
      paramLabel = "true|false",
      description = "Scale each node to variance 1, so that units do not matter. Default: true.")
  private boolean standardize = true;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "An edge needs a coefficient in either direction (or), or in both (and). Default: or.")
  private Rule rule = Rule.OR;

  @Mixin private PenaltyOptions penalty = new PenaltyOptions();
  @Mixin private SolverOptions solver = new SolverOptions();

  @Override
  public void run(Run run) throws IOException {
    penalty.check();
    Stopping stopping = solver.stopping();
    Destination destination = result.claim(run, input.path());

    SignalOptions.Summary summary = input.summarise(run);
    List<String> nodes = summary.signals().nodes();
    Moments moments = summary.signals().moments();

    Engine engine = run.engine();
    Selection selection =
        run.journal()
            .stage(
                "solve",
                () -> {
                  Gram gram = moments.gram(standardize);
                  try (FanOut lassos =
                      new FanOut(engine, gram, Neighborhood.regressions(nodes.size()), stopping)) {
                    return penalty.choose(
                        run,
                        new PenaltySearch(
                            lassos,
                            fit -> graph(fit).edgeCount(),
                            penalty.ebic((double) moments.count(), nodes.size()),
                            gram.smallestVariance()));
                  }
                });
    Fit fit = selection.fit();
    solver.judge(fit.certificate(), run.journal());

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
            List.of(penalty.describe(selection))));
  }

  private Graph graph(Fit fit) {
    return Neighborhood.graph(fit.coefficients(), rule);
  }
}
