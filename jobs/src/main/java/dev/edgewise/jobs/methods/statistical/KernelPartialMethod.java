package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.pairs.TestOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.KernelOptions;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.nonlinear.KernelPartials;
import dev.edgewise.pairs.Pairs;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Nonlinear conditional association: the moments of kernel features, one inverse, then a test of
 * every pair.
 */
@Command(
    name = "kernel-partial-correlation",
    help = "Conditional dependence that need not be linear, with a test of every pair. Undirected.",
    examples = "--input signals.csv --output result --fdr 0.01")
public record KernelPartialMethod(
    @Group KernelOptions kernels,
    @Option(
            usual = "1e-6",
            range = "[1e-8,1000]",
            help = "The ridge on the standardised features. A large one spoils the tests.")
        double ridge,
    @Option(
            label = "SHARE",
            usual = "0.25",
            range = "[0,1]",
            help =
                "A pair is never significant below this share of the product of the weights on a"
                    + " way through a third node. 0 tests all pairs alike.")
        double indirect,
    @Group TestOptions tests)
    implements Method<KernelOptions.Featured>, Method.Compared {
  private static final double TWINS = 0.9999;
  private static final String OTHER = "use 'learn correlation --measure mutual-information'.";

  @Override
  public Statistic<KernelOptions.Featured> statistic() {
    return (input, context) -> {
      String user = "'" + context.command() + "'";
      input.missing().checkAmong(user);
      SampleRows rows = input.rows(InputRequirements.rowsFor(user), 0, false, context);
      int nodes = rows.signals().columns().size();
      context.checkDense(40, nodes, OTHER);
      return kernels.sum(context, rows, nodes, true, 1);
    };
  }

  @Override
  public GraphResult fit(KernelOptions.Featured featured, FitContext context) throws IOException {
    SampleMoments features = featured.moments();
    long needed =
        IntStream.range(0, features.moments().size())
                .filter(k -> !features.moments().isConstant(k))
                .count()
            + 2;
    if (features.samples() < needed) {
      throw new Refusal(
          "with "
              + featured.features()
              + " features for each node this test needs at least "
              + needed
              + " samples, and there are "
              + Words.number(features.samples())
              + ". Lower --features, or "
              + OTHER);
    }
    KernelPartials partials =
        context
            .base()
            .onDriver(
                "solve",
                () ->
                    KernelPartials.of(
                            features.moments().gram(true),
                            featured.nodes(),
                            features.samples(),
                            features.evidence().inflation(),
                            ridge)
                        .withoutIndirect(indirect));
    List<String> twins =
        features.named().nodesWhere(node -> Vectors.largest(partials.weights()[node]) > TWINS);
    if (!twins.isEmpty()) {
      context
          .journal()
          .warn(
              "some of these nodes all but determine each other: "
                  + Words.names(twins)
                  + ". Each then hides the other's edges. Leave copies out with --exclude.");
    }
    return tests
        .choose(
            TestOptions.Measured.of(
                features, true, Pairs.of(new DenseGram(partials.weights())), partials),
            context)
        .withVertices(featured.bandwidths());
  }

  @Override
  public String obstacleToCrossValidation() {
    return "it scores linear predictions, which miss the edges that this method is for";
  }

  @Override
  public boolean suits(DataProfile data) {
    return !data.isBinary() && data.samplesPerNode() >= 60 && data.nodes() <= 200;
  }
}
