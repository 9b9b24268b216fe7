package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.nonlinear.KernelFeatures;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kernel features of the nodes, and the pass that sums them. */
public record KernelOptions(
    @Option(
            label = "D",
            range = "[2,12]",
            help =
                "How many for each node: its value, and D - 1 Gaussian kernels. Default: 5, or down"
                    + " to 3 for few samples.")
        @Nullable Integer features,
    @Option(
            usual = "1",
            range = "[0.01,100]",
            help =
                "The kernels' width, as a multiple of the median distance between a node's values.")
        double bandwidth) {
  private static final int SAMPLE = 2000;
  private static final int USUAL_FEATURES = 5;

  /**
   * The moments of blocks of features, each with a variable per node. The present values are the
   * first block.
   */
  public record Featured(SampleMoments moments, List<KernelFeatures> nodes, int features) {
    public UnaryOperator<Table> bandwidths() {
      return table -> table.number("bandwidth", node -> nodes.get(node).bandwidth());
    }
  }

  /** How many features each of so many nodes has. */
  public int count(long nodes, long rows) {
    return Objects.requireNonNullElse(
        features, (int) Math.max(3, Math.min(USUAL_FEATURES, rows / (10 * nodes))));
  }

  /**
   * Sums the features of rows of some nodes, and of any lags after them.
   *
   * @param present whether the nodes' present values have all their features, and not just
   *     themselves
   */
  public Featured sum(Context context, SampleRows rows, int nodes, boolean present, long seed)
      throws IOException {
    Profile profile = rows.profile(context, "");
    Signals values = rows.signals();
    int lags = values.columns().size() / nodes - 1;
    int count = count(nodes, profile.rows());
    context.journal().resolved("features", count);
    double width = bandwidth;
    List<KernelFeatures> maps =
        context.stage(
            "bandwidths",
            () ->
                RowSample.byColumn(
                    values,
                    profile.starts(),
                    SAMPLE,
                    seed,
                    nodes,
                    sample -> KernelFeatures.of(sample, count, width)));
    Shared<List<KernelFeatures>> shared = context.engine().share(maps);
    int first = present ? count : 1;
    int size = nodes * (first + lags * count);
    // Only windows were planned with their features in mind.
    Plan plan =
        rows.inTime() && rows.plan().shape() != Plan.Shape.TALL
            ? rows.plan()
            : Plan.tall(size, context.engine().resources(), "Use fewer --features or nodes.");
    Signals mapped =
        values.rewrite(
            size,
            (row, target) -> {
              List<KernelFeatures> byNode = shared.get();
              for (int k = 0; k < row.length; k++) {
                if (k < nodes && !present) {
                  target[k] = row[k];
                } else {
                  byNode
                      .get(k % nodes)
                      .write(
                          row[k],
                          target,
                          k < nodes ? k : (first + (k / nodes - 1) * count) * nodes + k % nodes,
                          nodes);
                }
              }
            });
    Signals named =
        new Signals(
            context.engine(),
            IntStream.range(0, size).mapToObj(k -> values.columns().get(k % nodes)).toList(),
            mapped.parts());
    return new Featured(
        SampleMoments.ofComplete(
                context,
                rows.with(named, plan),
                rows.diagnosis(profile.symptoms()).inflationOfRows())
            .namedAs(values.names().subList(0, nodes)),
        maps,
        count);
  }
}
