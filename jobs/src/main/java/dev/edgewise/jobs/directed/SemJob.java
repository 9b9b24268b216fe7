package dev.edgewise.jobs.directed;

import dev.edgewise.directed.Sem;
import dev.edgewise.jobs.cli.Alternative;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Evidence;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.Scaling;
import dev.edgewise.jobs.moments.Companions;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Plan;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.periods.Method;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A structural equation model: the moments of nodes and inputs, then a regression per node. */
@Command(
    name = "sem",
    description =
        "Simultaneous effects, directed by an outside input to each node: a structural equation"
            + " model.",
    footer =
        "  edgewise learn sem --input genes.csv --exogenous markers.csv --output result --adaptive")
public final class SemJob implements Method {
  private static final String QUESTION = "the exogenous inputs";

  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Alternative(QUESTION)
  @Option(
      names = "--exogenous-prefix",
      paramLabel = "TEXT",
      description = "A node's input is the column whose name is this and then the node's.")
  private @Nullable String prefix;

  @Alternative(QUESTION)
  @Option(
      names = "--exogenous",
      paramLabel = "PATH",
      description = "A table of the inputs, row for row, under the nodes' names.")
  private @Nullable String file;

  @Option(
      names = "--adaptive",
      description =
          "Fit again, with each penalty divided by the size of the first fit's coefficient.")
  private boolean adaptive;

  @Mixin private Scaling scaling = new Scaling();

  @Mixin private FitOptions fitting = new FitOptions();

  @Override
  public void run(Run run) throws IOException {
    Fitter fitter = fitting.check(2);
    Refusal.checkRange(
        prefix == null || !prefix.isEmpty(), "--exogenous-prefix", "some text", "empty");
    Destination destination = result.claim(run, input.path(), file);

    Companions companions =
        file != null
            ? new Companions("input of ", file)
            : new Companions(Objects.requireNonNullElse(prefix, ""), null);
    Summary summary =
        input.read(run, fitter.needs().spreading(Plan.Shape.WIDE, Plan.Shape.TILED), companions);
    Arranged arranged = arrange(run, summary.signals(), companions.prefix());
    List<String> nodes = arranged.signals().nodes();
    Moments moments = arranged.signals().moments();
    arranged.signals().warnOfConstants(run.journal());
    SemFit.warnOfMissingInputs(
        run.journal(), nodes, arranged.sem(), moments, "--exogenous or --exogenous-prefix");

    Evidence evidence =
        new Evidence(
            run.engine(),
            moments,
            summary.samples(),
            summary.resampler().select(arranged.order()),
            scaling.standardizes(),
            summary.spread() == null ? null : summary.spread().select(arranged.order(), 1));
    SemFit fit =
        run.journal()
            .stage(
                "solve",
                () ->
                    SemFit.of(
                        result.continuing(run, fitter, nodes),
                        arranged.sem(),
                        evidence,
                        fitting.stopping(),
                        adaptive,
                        null));
    String penalty = fitting.report(run, List.of(fit.fitted()), fit.certificate());
    result.write(
        run,
        destination,
        summary.usualFormat(),
        fit.fitted()
            .learned(nodes, moments.count(), fit.coefficients(nodes), penalty)
            .withCertificate(fit.certificate())
            .withVertices(table -> table.number("omega", fit::omega)));
  }

  private record Arranged(NodeMoments signals, Sem sem, int[] order) {}

  /** Puts the nodes first and their inputs after them. */
  private Arranged arrange(Run run, NodeMoments all, String marker) {
    Names names = new Names();
    all.nodes().forEach(names::numberOf);
    Predicate<String> isInput = name -> !marker.isEmpty() && name.startsWith(marker);
    List<String> nodes = all.nodes().stream().filter(isInput.negate()).toList();
    if (nodes.size() < 2) {
      throw new Refusal(
          "only "
              + Words.count(nodes.size(), "column")
              + " would be left as nodes beside the inputs, and a graph needs at least 2. Check"
              + " --exogenous-prefix.");
    }
    List<String> order = new ArrayList<>(nodes);
    int[] inputs = new int[nodes.size()];
    for (int node = 0; node < inputs.length; node++) {
      boolean present = !marker.isEmpty() && names.find(marker + nodes.get(node)) >= 0;
      inputs[node] = present ? order.size() : Sem.NO_INPUT;
      if (present) {
        order.add(marker + nodes.get(node));
      }
    }
    if (prefix != null && order.size() == nodes.size()) {
      throw new Refusal(
          "no column is named "
              + Words.quote(prefix)
              + " and then a node's name, as "
              + Words.quote(prefix + nodes.get(0))
              + " would be. Check --exogenous-prefix.");
    }
    Set<String> used = new HashSet<>(order);
    if (used.size() < all.nodes().size()) {
      run.journal()
          .notice(
              "set aside, as inputs of no node: "
                  + Words.names(all.nodes().stream().filter(name -> !used.contains(name)).toList())
                  + ".");
    }
    int[] positions = order.stream().mapToInt(names::find).toArray();
    Moments moments = order.equals(all.nodes()) ? all.moments() : all.moments().select(positions);
    return new Arranged(
        new NodeMoments(nodes, moments, all.droppedRows()), new Sem(inputs), positions);
  }
}
