package dev.edgewise.jobs.cascades;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.directed.Sem;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.directed.SemFit;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.PenaltyOptions;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.lasso.Certificate;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The dynamic structural equation model of cascades: each period's moments join the discounted
 * past, and its fit starts from the last.
 */
@Command(
    name = "cascade-sem",
    description =
        "Who follows whom in cascades, by a structural equation model of delays. Directed.",
    footer =
        "  edgewise learn cascade-sem --input events.csv --output result --period-length 7d"
            + " --forgetting 0.9")
public final class CascadeSemJob implements Job {
  @Mixin private EventOptions input = new EventOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--exogenous",
      paramLabel = "PATH",
      description =
          "A table of cascade, node and value: each node's outside input. An absent pair is 0.")
  private @Nullable String exogenous;

  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    input.check();
    fitting.check(false);
    Destination destination =
        exogenous == null
            ? result.claim(run, input.path())
            : result.claim(run, input.path(), exogenous);

    try (Events events = input.read(run, exogenous)) {
      List<SemFit> fits = track(run, events);
      Certificate certificate =
          fits.stream().map(SemFit::certificate).reduce(Certificate.EXACT, Certificate::and);
      List<Graph> graphs = fits.stream().map(SemFit::graph).toList();
      List<String> remarks = new ArrayList<>(events.remarks(graphs));
      remarks.add(fitting.report(run, fits.stream().map(SemFit::selection).toList(), certificate));

      List<String> nodes = events.nodes();
      int last = fits.size() - 1;
      List<Table> tables =
          new ArrayList<>(List.of(events.stack(k -> fits.get(k).coefficients(nodes))));
      if (PenaltyOptions.path(fits.get(last).selection()).isPresent()) {
        tables.add(events.stack(k -> PenaltyOptions.path(fits.get(k).selection()).orElseThrow()));
      }
      if (events.periodic()) {
        tables.add(
            events
                .periodsTable(graphs)
                .number("lambda", k -> fits.get(k).selection().fit().penalty()));
      }
      if (events.periodic() && exogenous != null) {
        tables.add(
            events.stack(
                k ->
                    Table.of("omegas", nodes.size())
                        .text("id", nodes::get)
                        .number("omega", fits.get(k)::omega)));
      }
      result.write(
          run,
          destination,
          events.usualFormat(),
          new Learned(
              nodes,
              events.samples(),
              graphs.get(last),
              certificate,
              GraphTables.vertices(nodes, graphs.get(last)).number("omega", fits.get(last)::omega),
              events.stack(k -> GraphTables.edges("edges", nodes, graphs.get(k))),
              tables,
              remarks));
    }
  }

  private List<SemFit> track(Run run, Events events) throws IOException {
    int nodes = events.nodes().size();
    boolean withInputs = exogenous != null;
    Sem sem =
        new Sem(
            IntStream.range(0, nodes)
                .map(node -> withInputs ? nodes + node : Sem.NO_INPUT)
                .toArray());
    int variables = withInputs ? 2 * nodes : nodes;
    Plan plan =
        Plan.tall(
            variables,
            run.engine().resources(),
            "Use cascade-likelihood, which needs no N x N matrix.");
    Partitions<List<Cascades>> bundles = events.cascades().bundled(plan.tasks());
    Fitter fitter = fitting.fitter(run);

    List<SemFit> fits = new ArrayList<>();
    Moments sofar = Moments.empty(variables);
    double squaredWeights = 0;
    int previous = 0;
    for (Period period : events.periods()) {
      double kept = Math.pow(events.forgetting(), period.step() - previous);
      Moments moments =
          sofar
              .discounted(kept)
              .merge(
                  run.journal()
                      .stage(
                          "moments",
                          () ->
                              moments(
                                  bundles,
                                  period.step(),
                                  nodes,
                                  events.horizon(),
                                  withInputs,
                                  plan)));
      squaredWeights = kept * kept * squaredWeights + (double) period.samples();
      // Unequal weights are worth (sum w)^2 / sum w^2 samples.
      double worth = Math.pow(moments.centre().weight(), 2) / squaredWeights;
      if (IntStream.range(0, variables)
          .anyMatch(variable -> !Double.isFinite(moments.variance(variable)))) {
        throw new Refusal(
            "the values of --exogenous are too large to square in double precision. Rescale them.");
      }
      fits.add(
          run.journal()
              .stage(
                  "solve",
                  () ->
                      SemFit.of(
                          fitter,
                          sem,
                          moments,
                          worth,
                          false,
                          fits.isEmpty() ? null : fits.get(fits.size() - 1))));
      run.journal()
          .milestone("period " + fits.size() + " of " + events.periods().size() + " is fitted");
      sofar = moments;
      previous = period.step();
    }
    new NodeMoments(events.nodes(), sofar, 0).warnOfConstants(run.journal());
    SemFit.warnOfMissingInputs(
        run.journal(), events.nodes(), sem, sofar, "--exogenous, or use cascade-likelihood");
    return fits;
  }

  private static Moments moments(
      Partitions<List<Cascades>> bundles,
      int step,
      int nodes,
      double horizon,
      boolean withInputs,
      Plan plan) {
    return bundles
        .map(
            (index, parts) ->
                parts.stream()
                    .map(part -> part.moments(step, nodes, horizon, withInputs))
                    .reduce(Moments::merge)
                    .orElseThrow())
        .reduce("summing cascades", Moments::merge, plan.resultBytes());
  }
}
