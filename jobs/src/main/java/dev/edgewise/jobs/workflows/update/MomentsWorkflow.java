package dev.edgewise.jobs.workflows.update;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.DistancePass;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.moments.Distances;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.PairMatrix;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Scans signals once and stores their moments, alone or added to earlier ones. */
@Command(
    name = "moments",
    help = "Scan signals once, and store the moments from which 'learn' can start.",
    examples = {
      "--input signals.parquet --output moments --write correlation",
      "--input today.parquet --update moments --output moments --overwrite"
    })
public record MomentsWorkflow(
    @Group SignalOptions input,
    @Group Inputs.MatrixOptions matrix,
    @Option(
            name = "write",
            label = "MATRIX",
            help = "Also write any of covariance, correlation and distance as square tables.")
        List<PairMatrix> matrices,
    @Group FormOptions forms,
    @Group UpdateOptions updating,
    @Group OutputOptions output)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Destination destination = run.claim(output.output(), Manifest.Kind.MOMENTS, updating.path());
    MomentsFolder earlier = updating.open(run, destination);
    // The options are now also those of the earlier moments.
    run.values().bind(MomentsWorkflow.class).sum(run, destination, earlier);
  }

  private void sum(Run run, Destination destination, @Nullable MomentsFolder earlier)
      throws IOException {
    forms.check(run.values(), input);
    Context context = run.context();
    boolean given =
        input.selection().layout() == NodeOptions.Layout.MATRIX || matrix.samples() != null;
    if (given
        || (earlier == null
            && forms.form() == StoredMoments.Form.SAMPLES
            && StoredMoments.at(run.sources(), input.source().input()).isPresent())) {
      Input opened = Inputs.signals(input, matrix.samples(), ResamplingNeeds.NONE, context);
      if (forms.form() != StoredMoments.Form.SAMPLES) {
        throw opened.lack("a time series method");
      }
      SampleMoments signals =
          Statistic.moments(InputRequirements.COVARIANCE).compute(opened, context);
      write(run, destination, MomentsFolder.closed(signals.named()), signals);
    } else {
      Update update = new Update(context, input, forms, updating, earlier);
      MomentsFolder contents = update.run();
      write(run, destination, contents, update.summary(contents));
    }
  }

  private void write(
      Run run, Destination destination, MomentsFolder contents, SampleMoments signals)
      throws IOException {
    List<String> nodes = signals.nodes();
    Moments moments = signals.moments();
    Distances distances =
        matrices.contains(PairMatrix.DISTANCE)
            ? DistancePass.of(run.context(), signals, false)
            : null;
    try (OutputFolder folder =
        run.open(destination, run.sources().isTyped(input.source().input()))) {
      run.journal()
          .chore(
              "write",
              () -> {
                contents.write(run.storage(), folder);
                folder.write(
                    Table.of("vertices", nodes.size())
                        .text("id", nodes::get)
                        .number("mean", node -> moments.centre().mean(node) + contents.shift())
                        .number("variance", moments::variance));
                for (PairMatrix kind : new LinkedHashSet<>(matrices)) {
                  folder.write(
                      square(
                          Words.of(kind),
                          nodes,
                          kind == PairMatrix.DISTANCE
                              ? Objects.requireNonNull(distances)::row
                              : kind.rows(moments)));
                }
              });
      run.publish(
          folder,
          Manifest.Kind.MOMENTS,
          new TreeMap<>(Map.of("nodes", nodes.size(), "samples", moments.count())));
    }
    run.say(
        "moments: "
            + Words.count(nodes.size(), "node")
            + ", "
            + Words.count(moments.count(), "sample")
            + (contents.rows() == moments.count()
                ? ""
                : " (what "
                    + Words.count(contents.rows(), "row")
                    + " are worth after forgetting)"));
    run.say("result: " + output.output());
  }

  /** A matrix with a column per node, after one for the row's name. */
  private static Table square(String name, List<String> nodes, IntFunction<double[]> rows) {
    String label =
        Stream.iterate("node", taken -> taken + "_")
            .filter(free -> nodes.stream().noneMatch(free::equalsIgnoreCase))
            .findFirst()
            .orElseThrow();
    List<Field> fields =
        Stream.concat(
                Stream.of(new Field(label, Field.Type.TEXT)),
                nodes.stream().map(node -> new Field(node, Field.Type.NUMBER)))
            .toList();
    return new Table(
        name,
        fields,
        nodes.size(),
        (index, row) -> {
          row.texts()[0] = nodes.get(index);
          System.arraycopy(rows.apply(index), 0, row.numbers(), 1, nodes.size());
        });
  }
}
