package dev.edgewise.jobs.workflows.simulation;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.simulation.ExcitedModel;
import dev.edgewise.simulation.SignalModel;
import dev.edgewise.simulation.Topology;
import dev.edgewise.simulation.VarModel;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Plants a graph and writes signals from it, with the truth beside them. */
@Command(
    name = "simulate",
    help = "Plant a graph, and write signals from it with the true edges beside them.",
    examples = "--graph scale-free --nodes 200 --samples 5000 --output planted",
    readsTables = false)
public record SimulateWorkflow(
    @Group GraphOptions graph,
    @Option(
            label = "P",
            usual = "1000",
            range = "[1,1e14]",
            help = "The number of rows or cascades, over all periods.")
        long samples,
    @Group ModelOptions signals,
    @Option(usual = "1", help = "The same seed gives the same tables, on any number of cores.")
        long seed,
    @Group OutputOptions output)
    implements Workflow {
  private static final double VALUES_PER_PART = 1 << 24;

  @Override
  public void run(Run run) throws IOException {

    signals.check(samples);
    Topology topology = graph.topology(run);
    Destination destination = run.claim(output.output(), Manifest.Kind.SIMULATION);

    SignalModel model =
        run.journal().stage("plant", () -> signals.plant(run, topology.draw(seed), samples, seed));
    List<Graph> graphs = model.timeline().graphs();
    int nodes = topology.nodes();
    Table truth = truth(model);

    Engine engine = run.engine((double) Double.BYTES * samples * nodes);
    SimulatedTable table =
        new SimulatedTable(
            model,
            samples,
            (int)
                Math.min(
                    (double) samples,
                    Math.min(
                        99_999,
                        Math.max(
                            engine.resources().slots(),
                            (double) samples * nodes / VALUES_PER_PART))));
    try (OutputFolder folder = run.open(destination, false)) {
      run.journal()
          .chore(
              "write",
              () -> {
                try (Shared<SimulatedTable> shared = engine.share(table)) {
                  folder.write(
                      new DistributedTable<>(
                          table.name(),
                          table.fields(),
                          engine,
                          engine
                              .numbers(table.parts())
                              .<DistributedTable.Source<Long>>map(
                                  (index, part) -> writer -> shared.get().write(part, writer))));
                }
                folder.write(truth);
                if (model instanceof ExcitedModel excited) {
                  folder.write(inputCovariances(excited));
                }
              });
      run.publish(
          folder,
          Manifest.Kind.SIMULATION,
          new TreeMap<>(
              Map.of(
                  "nodes",
                  nodes,
                  "samples",
                  samples,
                  "edges",
                  truth.size(),
                  "directed",
                  graphs.get(0).directed())));
    }
    run.say(
        "simulate: "
            + Words.count(nodes, "node")
            + ", "
            + Words.count(samples, "sample")
            + ", "
            + Words.count(graphs.get(0).edgeCount(), "true edge")
            + (graphs.size() > 1 ? " in each of " + graphs.size() + " periods" : ""));
    run.say("result: " + output.output());
  }

  private static Table truth(SignalModel model) {
    List<Graph> graphs = model.timeline().graphs();
    List<String> names =
        IntStream.range(0, model.timeline().nodes()).mapToObj(SimulatedTable::nodeName).toList();
    return Table.stack(
        IntStream.range(0, graphs.size())
            .mapToObj(
                period -> {
                  Table edges = GraphTables.edges("truth", names, graphs.get(period));
                  Table lagged =
                      model instanceof VarModel series
                          ? edges.integer("lag", series::lagOf)
                          : edges;
                  return graphs.size() > 1 ? lagged.integer("period", e -> period) : lagged;
                })
            .toList());
  }

  private static Table inputCovariances(ExcitedModel model) {
    return Table.stack(
        IntStream.range(0, model.processes())
            .mapToObj(
                process -> {
                  double[] deviations = model.deviations(process);
                  return Table.of("input_covariances", deviations.length)
                      .integer("process", i -> process)
                      .text("src", SimulatedTable::nodeName)
                      .text("dst", SimulatedTable::nodeName)
                      .number("covariance", i -> deviations[i] * deviations[i]);
                })
            .toList());
  }
}
