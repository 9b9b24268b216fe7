package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.PlanOption;
import dev.edgewise.jobs.statistics.moments.Resampler;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The moments of cascades at each period, in which earlier periods count less. They are summed as
 * the periods are walked, so only one period's are held at a time.
 *
 * @param events null for stored moments, which stand for one period
 * @param walk gives the moments up to the next period; the nodes' exogenous inputs, if any, follow
 *     the nodes
 */
public record CascadeMoments(
    List<String> nodes, @Nullable Events events, Journal.Work<SampleMoments> walk) {
  public static CascadeMoments of(NodeMoments stored) {
    return new CascadeMoments(stored.nodes(), null, () -> SampleMoments.of(stored));
  }

  /**
   * Summed into so many random blocks, into which their names divide the cascades. Several blocks
   * need the tall plan.
   */
  public static CascadeMoments of(
      Events events,
      boolean withInputs,
      int blocks,
      long seed,
      PlanOption wanted,
      Context context) {
    Shape shape = new Shape(events.nodes().size(), events.horizon(), withInputs, blocks, seed);
    Resources resources = context.engine().resources();
    Plan plan =
        blocks > 1
            ? Plan.tall(
                shape.variables(),
                resources,
                "Leave the resampling out, or use cascade-likelihood.")
            : wanted.choose(
                new Plan.Size(
                    shape.variables(),
                    Plan.USUAL_BLOCKS,
                    (double) events.samples(),
                    Plan.inputFor(events.cascades().count()),
                    Set.of(Plan.Shape.WIDE, Plan.Shape.TILED)),
                context);
    return new CascadeMoments(events.nodes(), events, new Walk(events, shape, plan, context));
  }

  private static final class Walk implements Journal.Work<SampleMoments> {
    private final Events events;
    private final Shape shape;
    private final Context context;
    private final Plan plan;
    private final Partitions<List<Cascades>> bundles;
    private final Iterator<Period> periods;

    /** Where the moments stay on the executors, the weight of each period so far, by its step. */
    private final Map<Integer, Double> weights = new HashMap<>();

    /** Where the moments stay on the executors, their margins. */
    private List<Moments> blocks;

    private double squaredWeights;
    private int previous;

    Walk(Events events, Shape shape, Plan plan, Context context) {
      this.events = events;
      this.shape = shape;
      this.context = context;
      this.plan = plan;
      bundles =
          plan.spread()
              ? dealt(events.cascades(), plan.tasks())
              : events.cascades().bundled(plan.tasks());
      periods = events.periods().iterator();
      blocks = Collections.nCopies(shape.blocks, Moments.empty(shape.variables()));
    }

    @Override
    public SampleMoments run() throws IOException {
      Period period = periods.next();
      double kept = Math.pow(events.forgetting(), period.step() - previous);
      previous = period.step();
      DistributedMoments spread = plan.spread() ? spread(period.step(), kept) : null;
      blocks = spread == null ? merged(period.step(), kept) : List.of(spread.margins());
      Moments moments = blocks.stream().reduce(Moments::merge).orElseThrow();
      if (IntStream.range(0, moments.size())
          .anyMatch(variable -> !Double.isFinite(moments.variance(variable)))) {
        throw new Refusal(
            "the values of --exogenous are too large to square in double precision. Rescale them.");
      }
      // Unequal weights are worth (sum w)^2 / sum w^2 samples.
      squaredWeights = kept * kept * squaredWeights + (double) period.samples();
      return new SampleMoments(
          new NodeMoments(events.nodes(), moments, 0),
          Evidence.of(Math.pow(moments.centre().weight(), 2) / squaredWeights, 1),
          Symptoms.NONE,
          Resampler.ofBlocks(context.engine(), blocks, false),
          spread,
          null);
    }

    /** Adds a period to what is kept of the earlier ones. */
    private List<Moments> merged(int step, double kept) throws IOException {
      List<Moments> added = context.stage("moments", () -> shape.sum(bundles, step, plan));
      return IntStream.range(0, shape.blocks)
          .mapToObj(block -> blocks.get(block).discounted(kept).merge(added.get(block)))
          .toList();
    }

    /**
     * The same on the executors. The dense rows are made from the events whenever they are read.
     */
    private DistributedMoments spread(int step, double kept) throws IOException {
      double factor = blocks.get(0).discounted(kept).count() == 0 ? 0 : kept;
      weights.replaceAll((earlier, weight) -> factor * weight);
      weights.put(step, 1.0);
      Partitions<Moments> pieces = shape.wide(bundles, Map.copyOf(weights));
      Moments margins =
          context.stage(
              "moments",
              () ->
                  pieces
                      .map((index, piece) -> piece.band(piece.size()))
                      .reduce("centring cascades", Moments::merge, plan.resultBytes()));
      return new DistributedMoments(
          context.engine(), plan.shape(), pieces, Moments.empty(margins.size()), margins, 1);
    }

    /**
     * The cascades in so many nearly equal pieces, since a part's dense rows may not fit a task.
     */
    private static Partitions<List<Cascades>> dealt(Partitions<Cascades> parts, int pieces) {
      return parts.shuffle(
          pieces,
          (index, part) -> {
            List<Cascades> hands = part.dealt(pieces);
            int first = new SplittableRandom(index).nextInt(pieces);
            return IntStream.range(0, hands.size())
                .boxed()
                .collect(Collectors.toMap(hand -> (first + hand) % pieces, hands::get));
          });
    }
  }

  /** How cascades become samples. */
  private record Shape(int nodes, double horizon, boolean withInputs, int blocks, long seed)
      implements Serializable {
    int variables() {
      return withInputs ? 2 * nodes : nodes;
    }

    /** Each piece's moments in the wide form, with a weight for each period's step. */
    Partitions<Moments> wide(Partitions<List<Cascades>> pieces, Map<Integer, Double> weights) {
      return pieces.map(
          (index, parts) ->
              Cascades.join(parts)
                  .wideMoments(
                      step -> weights.getOrDefault(step, 0.0), nodes, horizon, withInputs));
    }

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
