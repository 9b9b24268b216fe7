package dev.edgewise.jobs.statistics.events;

import dev.edgewise.cascades.Cascades;
import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.Resampler;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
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

  /** Summed into so many random blocks, into which their names divide the cascades. */
  public static CascadeMoments of(
      Events events, boolean withInputs, int blocks, long seed, Context context) {
    return new CascadeMoments(
        events.nodes(),
        events,
        new Walk(
            events,
            new Shape(events.nodes().size(), events.horizon(), withInputs, blocks, seed),
            context));
  }

  private static final class Walk implements Journal.Work<SampleMoments> {
    private final Events events;
    private final Shape shape;
    private final Context context;
    private final Plan plan;
    private final Partitions<List<Cascades>> bundles;
    private final Iterator<Period> periods;
    private List<Moments> blocks;
    private double squaredWeights;
    private int previous;

    Walk(Events events, Shape shape, Context context) {
      this.events = events;
      this.shape = shape;
      this.context = context;
      int variables = (shape.withInputs ? 2 : 1) * shape.nodes;
      plan =
          Plan.tall(
              variables,
              context.engine().resources(),
              "Use cascade-likelihood, which needs no N x N matrix.");
      bundles = events.cascades().bundled(plan.tasks());
      periods = events.periods().iterator();
      blocks = Collections.nCopies(shape.blocks, Moments.empty(variables));
    }

    @Override
    public SampleMoments run() throws IOException {
      Period period = periods.next();
      double kept = Math.pow(events.forgetting(), period.step() - previous);
      previous = period.step();
      List<Moments> added = context.stage("moments", () -> shape.sum(bundles, period.step(), plan));
      blocks =
          IntStream.range(0, shape.blocks)
              .mapToObj(block -> blocks.get(block).discounted(kept).merge(added.get(block)))
              .toList();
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
          null,
          null);
    }
  }

  /** How cascades become samples. */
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
