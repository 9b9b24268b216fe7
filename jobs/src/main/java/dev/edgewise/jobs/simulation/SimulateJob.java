package dev.edgewise.jobs.simulation;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.OutputOptions;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Field;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.output.Row;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.simulation.GaussianModel;
import dev.edgewise.simulation.SignalModel;
import dev.edgewise.simulation.Topology;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Plants a graph and writes signals from it, with the truth beside them. */
@Command(
    name = "simulate",
    description = "Plant a graph, and write signals from it with the true edges beside them.",
    footer = "  edgewise simulate --graph scale-free --nodes 200 --samples 5000 --output planted")
public final class SimulateJob implements Job {
  private static final double VALUES_PER_PART = 1 << 24;
  private static final double MOST_EDGES = 2e7;

  /** How signals follow from the graph. */
  enum Model {
    GAUSSIAN
  }

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "Required. The folder for the tables 'signals' and 'truth'.")
  private String output = "";

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "gaussian: independent samples of a Gaussian graphical model. Default: gaussian.")
  private Model model = Model.GAUSSIAN;

  @Option(
      names = "--graph",
      paramLabel = "SHAPE",
      description = "random, scale-free, grid or block. Default: random.")
  private Topology.Shape shape = Topology.Shape.RANDOM;

  @Option(names = "--nodes", paramLabel = "N", description = "The number of nodes. Default: 100.")
  private int nodes = 100;

  @Option(
      names = "--samples",
      paramLabel = "P",
      description = "The number of samples. Default: 1000.")
  private long samples = 1000;

  @Option(
      names = "--degree",
      paramLabel = "K",
      description =
          "The average number of edges at a node; not for a grid. Default: 4, or less on few"
              + " nodes.")
  private @Nullable Double degree;

  @Option(
      names = "--blocks",
      paramLabel = "B",
      description = "The number of communities of a block graph. Default: 4.")
  private @Nullable Integer blocks;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same tables, on any number of cores. Default: 1.")
  private long seed = 1;

  @Mixin private OutputOptions outputOptions = new OutputOptions();

  @Override
  public void run(Run run) throws IOException {
    Refusal.checkRange(samples >= 1, "--samples", "at least 1", samples);
    Topology topology = topology(run);
    Destination destination = outputOptions.claim(run, output, Manifest.Kind.SIMULATION);

    SignalModel signals =
        run.journal()
            .stage(
                "plant",
                () ->
                    switch (model) {
                      case GAUSSIAN -> GaussianModel.on(topology.draw(seed), seed);
                    });
    Graph truth = signals.truth();
    List<String> names = IntStream.range(0, nodes).mapToObj(node -> "v" + node).toList();

    Engine engine = run.engine();
    try (OutputFolder folder = outputOptions.open(destination, Format.CSV)) {
      run.journal()
          .chore(
              "write",
              () -> {
                int parts =
                    (int)
                        Math.min(
                            (double) samples,
                            Math.min(
                                99_999,
                                Math.max(
                                    engine.resources().slots(),
                                    (double) samples * nodes / VALUES_PER_PART)));
                List<Field> fields =
                    names.stream().map(name -> new Field(name, Field.Type.NUMBER)).toList();
                PartWriter.write(
                    engine,
                    run.storage(),
                    folder,
                    "signals",
                    fields,
                    parts,
                    rows(signals, samples, parts));
                folder.write(GraphTables.edges("truth", names, truth));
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
                  truth.edgeCount(),
                  "directed",
                  truth.directed())));
    }
    run.say(
        "simulate: "
            + Words.count(nodes, "node")
            + ", "
            + Words.count(samples, "sample")
            + ", "
            + Words.count(truth.edgeCount(), "true edge"));
    run.say("result: " + output);
  }

  private Topology topology(Run run) {
    Refusal.checkRange(nodes >= 2, "--nodes", "at least 2", nodes);
    if (degree != null && shape == Topology.Shape.GRID) {
      throw new Refusal(
          "--degree does not apply to --graph grid, whose nodes have four neighbours. Leave it"
              + " out.");
    }
    if (blocks != null && shape != Topology.Shape.BLOCK) {
      throw new Refusal("--blocks applies only to --graph block. Add that, or leave it out.");
    }
    double edgesPerNode = Objects.requireNonNullElse(degree, Math.min(4.0, nodes - 1));
    int communities = Objects.requireNonNullElse(blocks, Math.min(4, nodes));
    Refusal.checkRange(
        edgesPerNode > 0 && edgesPerNode <= nodes - 1,
        "--degree",
        "above 0 and at most " + (nodes - 1),
        edgesPerNode);
    Refusal.checkRange(
        edgesPerNode * nodes / 2 <= MOST_EDGES,
        "--nodes times --degree",
        "at most 40 million",
        Words.number(edgesPerNode * nodes));
    Refusal.checkRange(
        communities >= 1 && communities <= nodes, "--blocks", "from 1 to " + nodes, communities);
    if (shape != Topology.Shape.GRID) {
      run.resolved("degree", edgesPerNode);
    }
    if (shape == Topology.Shape.BLOCK) {
      run.resolved("blocks", communities);
    }
    return new Topology(shape, nodes, edgesPerNode, communities);
  }

  private static PartWriter.Source rows(SignalModel model, long samples, int parts) {
    return (part, writer) -> {
      long first = samples / parts * part + Math.min(part, samples % parts);
      String[] noTexts = new String[0];
      model.generate(
          first,
          samples / parts + (part < samples % parts ? 1 : 0),
          sample -> {
            try {
              writer.write(new Row(sample, noTexts));
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          });
    };
  }
}
