package dev.edgewise.jobs.methods.directed;

import dev.edgewise.directed.Sem;
import dev.edgewise.inference.EdgeModel;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.PenalizedFit;
import dev.edgewise.jobs.fit.PenaltyOptions;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.fit.pairs.EdgeTestOptions;
import dev.edgewise.jobs.fit.pairs.EdgeTests;
import dev.edgewise.jobs.fit.problems.GramData;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.layout.ExogenousColumns;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A structural equation model: the moments of nodes and inputs, then a regression per node. */
@Command(
    name = "sem",
    help =
        "Simultaneous effects, directed by an outside input to each node: a structural equation"
            + " model.",
    examples = "--input genes.csv --exogenous markers.csv --output result --adaptive")
public record SemMethod(
    @Option(
            label = "TEXT",
            settles = "the exogenous inputs",
            help = "A node's input is the column whose name is this and then the node's.")
        @Nullable String exogenousPrefix,
    @Option(
            settles = "the exogenous inputs",
            help = "A table of the inputs, row for row, under the nodes' names.")
        @Nullable TableName exogenous,
    @Option(
            help =
                "Fit again, with each penalty divided by the size of the first fit's coefficient.")
        boolean adaptive,
    @Group Scaling scaling,
    @Group EdgePenalties priors,
    @Group PenaltyOptions penalty,
    @Group EdgeTestOptions tests)
    implements Method<SemMethod.Arranged>, Method.Penalized {

  /** The moments with the nodes first and their inputs after them, and the model that says so. */
  public record Arranged(SampleMoments signals, Sem sem) {}

  public SemMethod {
    tests.check(priors, penalty);
    tests.refuse(adaptive, "--adaptive");
    Refusal.checkRange(
        exogenousPrefix == null || !exogenousPrefix.isEmpty(),
        "--exogenous-prefix",
        "some text",
        "empty");
  }

  @Override
  public Statistic<Arranged> statistic() {
    ExogenousColumns inputs =
        exogenous != null
            ? new ExogenousColumns("input of ", exogenous)
            : new ExogenousColumns(Objects.requireNonNullElse(exogenousPrefix, ""), null);
    return tests.guarding(
        (input, context) ->
            arrange(
                input.moments(tests.needs(penalty.needs().spreading(true)).with(inputs), context),
                inputs.prefix(),
                context.journal()));
  }

  @Override
  public boolean takesFactors() {
    return false;
  }

  @Override
  public GraphResult fit(Arranged arranged, FitContext context) throws IOException {
    SampleMoments signals = arranged.signals;
    List<String> nodes = signals.nodes();
    signals.named().warnOfConstants(context.journal());
    if (tests.isGiven()) {
      return tested(signals, arranged.sem, context);
    }
    SemFit.warnOfMissingInputs(
        context.journal(),
        nodes,
        arranged.sem,
        signals.moments(),
        "--exogenous or --exogenous-prefix");
    SemFit fit =
        context
            .base()
            .stage(
                "solve",
                () ->
                    SemFit.of(
                        penalty.selector(nodes, context),
                        arranged.sem,
                        GramData.of(signals, scaling, context),
                        priors.prior(nodes, true, context),
                        adaptive,
                        null));
    return fit.result(nodes, signals.moments().count())
        .withRemark(PenalizedFit.report(List.of(fit.fitted()), context.journal()));
  }

  private GraphResult tested(SampleMoments signals, Sem sem, FitContext context)
      throws IOException {
    List<String> lacking =
        signals
            .named()
            .nodesWhere(
                node ->
                    !signals.moments().isConstant(node)
                        && (sem.inputs()[node] == Sem.NO_INPUT
                            || signals.moments().isConstant(sem.inputs()[node])));
    if (!lacking.isEmpty()) {
      throw new Refusal(
          "--fdr needs an exogenous input that varies for every node, to tell cause from effect."
              + " These have none: "
              + Words.names(lacking)
              + ". Give them with --exogenous or --exogenous-prefix, or --exclude the nodes.");
    }
    EdgeModel model = EdgeModel.structural(sem, priors.prior(signals.nodes(), true, context));
    return new EdgeTests(tests, penalty, context).of(signals, model, scaling.standardize());
  }

  private Arranged arrange(SampleMoments all, String marker, Journal journal) {
    Names names = Names.of(all.nodes());
    List<String> nodes =
        all.nodes().stream().filter(name -> marker.isEmpty() || !name.startsWith(marker)).toList();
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
    if (exogenousPrefix != null && order.size() == nodes.size()) {
      throw new Refusal(
          "no column is named "
              + Words.quote(marker)
              + " and then a node's name, as "
              + Words.quote(marker + nodes.get(0))
              + " would be. Check --exogenous-prefix.");
    }
    Set<String> used = new HashSet<>(order);
    if (used.size() < all.nodes().size()) {
      journal.notice(
          "set aside, as inputs of no node: "
              + Words.names(all.nodes().stream().filter(name -> !used.contains(name)).toList())
              + ".");
    }
    return new Arranged(
        all.select(nodes, order.stream().mapToInt(names::find).toArray(), 1), new Sem(inputs));
  }
}
