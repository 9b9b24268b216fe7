package dev.edgewise.jobs.cascades;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.directed.Sem;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.directed.SemFit;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.learning.Evidence;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.Scaling;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.Resampler;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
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

  @Mixin private Scaling scaling = new Scaling();

  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    input.check();
    Fitter fitter = fitting.check(2);
    Destination destination = result.claim(run, input.path(), exogenous);

    Optional<NodeMoments> stored =
        fitter.needs().rows().isEmpty() ? input.stored(run) : Optional.empty();
    if (stored.isPresent()) {
      result.write(run, destination, Format.PARQUET, fit(run, stored.get(), fitter));
      return;
    }
    try (Events events = input.read(run, exogenous)) {
      List<SemFit> fits = track(run, events, result.continuing(run, fitter, events.nodes()));
      Certificate certificate =
          fits.stream().map(SemFit::certificate).reduce(Certificate.EXACT, Certificate::and);
      List<Graph> graphs = fits.stream().map(SemFit::graph).toList();
      List<String> remarks = new ArrayList<>(events.remarks(graphs));
      remarks.add(fitting.report(run, fits.stream().map(SemFit::fitted).toList(), certificate));

      List<String> nodes = events.nodes();
      int last = fits.size() - 1;
      List<Table> tables =
          new ArrayList<>(List.of(events.stack(k -> fits.get(k).coefficients(nodes))));
      if (fits.get(last).fitted().path().isPresent()) {
        tables.add(events.stack(k -> fits.get(k).fitted().path().orElseThrow()));
      }
      if (events.periodic()) {
        tables.add(
            events.periodsTable(
                graphs,
                table -> table.number("lambda", k -> fits.get(k).fitted().fit().penalty())));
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
          Learned.of(nodes, events.samples(), graphs.get(last), certificate)
              .withVertices(table -> table.number("omega", fits.get(last)::omega))
              .withEdges(
                  table ->
                      events.stack(
                          k ->
                              fits.get(k)
                                  .fitted()
                                  .edges(GraphTables.edges("edges", nodes, graphs.get(k)))))
              .withTables(tables)
              .withRemarks(remarks));
    }
  }

  /** One graph, from stored moments. */
  private Learned fit(Run run, NodeMoments stored, Fitter fitter) throws IOException {
    List<String> nodes = stored.nodes();
    Moments moments = stored.moments();
    Sem sem = model(nodes.size(), moments.size() > nodes.size());
    warn(run, stored, sem);
    Evidence evidence = Evidence.of(run, Summary.of(stored, Format.PARQUET), scaling);
    SemFit fit =
        run.journal()
            .stage(
                "solve",
                () ->
                    SemFit.of(
                        result.continuing(run, fitter, nodes),
                        sem,
                        evidence,
                        fitting.stopping(),
                        false,
                        null));
    return fit.fitted()
        .learned(nodes, moments.count(), fit.coefficients(nodes), fitting.report(run, fit.fitted()))
        .withVertices(table -> table.number("omega", fit::omega));
  }

  private static Sem model(int nodes, boolean withInputs) {
    return new Sem(
        IntStream.range(0, nodes).map(node -> withInputs ? nodes + node : Sem.NO_INPUT).toArray());
  }

  private static void warn(Run run, NodeMoments moments, Sem sem) {
    moments.warnOfConstants(run.journal());
    SemFit.warnOfMissingInputs(
        run.journal(),
        moments.nodes(),
        sem,
        moments.moments(),
        "--exogenous, or use cascade-likelihood");
  }

  private List<SemFit> track(Run run, Events events, Fitter fitter) throws IOException {
    int nodes = events.nodes().size();
    boolean withInputs = exogenous != null;
    Sem sem = model(nodes, withInputs);
    int variables = withInputs ? 2 * nodes : nodes;
    Plan plan =
        Plan.tall(
            variables,
            run.engine().resources(),
            "Use cascade-likelihood, which needs no N x N matrix.");
    Partitions<List<Cascades>> bundles = events.cascades().bundled(plan.tasks());
    int count =
        Resampler.blocks(
            fitter.choice() == Fitter.Choice.CV ? fitter.folds() : 1, fitter.takesSubsamples());
    Shape shape = new Shape(nodes, events.horizon(), withInputs, count, fitter.seed());
    List<Moments> blocks = new ArrayList<>(Collections.nCopies(count, Moments.empty(variables)));

    List<SemFit> fits = new ArrayList<>();
    Moments sofar = Moments.empty(variables);
    double squaredWeights = 0;
    int previous = 0;
    for (Period period : events.periods()) {
      double kept = Math.pow(events.forgetting(), period.step() - previous);
      List<Moments> added =
          run.journal().stage("moments", () -> shape.sum(bundles, period.step(), plan));
      IntStream.range(0, count)
          .forEach(
              block ->
                  blocks.set(block, blocks.get(block).discounted(kept).merge(added.get(block))));
      Moments moments = blocks.stream().reduce(Moments::merge).orElseThrow();
      squaredWeights = kept * kept * squaredWeights + (double) period.samples();
      // Unequal weights are worth (sum w)^2 / sum w^2 samples.
      double worth = Math.pow(moments.centre().weight(), 2) / squaredWeights;
      if (IntStream.range(0, variables)
          .anyMatch(variable -> !Double.isFinite(moments.variance(variable)))) {
        throw new Refusal(
            "the values of --exogenous are too large to square in double precision. Rescale them.");
      }
      Evidence evidence =
          new Evidence(
              run.engine(),
              moments,
              worth,
              Resampler.ofBlocks(run.engine(), blocks, false),
              scaling.standardizes(),
              null);
      SemFit earlier = fits.isEmpty() ? null : fits.get(fits.size() - 1);
      fits.add(
          run.journal()
              .stage(
                  "solve",
                  () -> SemFit.of(fitter, sem, evidence, fitting.stopping(), false, earlier)));
      run.journal()
          .milestone("period " + fits.size() + " of " + events.periods().size() + " is fitted");
      sofar = moments;
      previous = period.step();
    }
    warn(run, new NodeMoments(events.nodes(), sofar, 0), sem);
    return fits;
  }

  /** How cascades become samples, and into how many random blocks their names divide them. */
  private record Shape(int nodes, double horizon, boolean withInputs, int blocks, long seed)
      implements Serializable {
    /** The moments of each block, in one period. */
    List<Moments> sum(Partitions<List<Cascades>> bundles, int step, Plan plan) {
      return IntStream.range(0, blocks)
          .mapToObj(
              block ->
                  bundles
                      .map((index, parts) -> sum(parts, step, block))
                      .reduce("summing cascades", Moments::merge, plan.resultBytes()))
          .toList();
    }

    private Moments sum(List<Cascades> parts, int step, int block) {
      return parts.stream()
          .map(
              part ->
                  part.moments(
                      step,
                      key ->
                          new SplittableRandom((seed << Integer.SIZE) + key).nextInt(blocks)
                              == block,
                      nodes,
                      horizon,
                      withInputs))
          .reduce(Moments::merge)
          .orElseThrow();
    }
  }
}
