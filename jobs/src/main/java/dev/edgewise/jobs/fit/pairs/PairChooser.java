package dev.edgewise.jobs.fit.pairs;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.linalg.Backend;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.Key;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Rounded;
import dev.edgewise.pairs.Strongest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the best pairs. Those that pass a bound may be any number. Others come to the driver, and
 * more than it can hold are refused.
 */
public record PairChooser(FitContext context) {
  /** What an edge takes on the driver, with its copies and its own columns. */
  private static final int EDGE_BYTES = 160;

  /**
   * Each node's so many best pairs, or so many in all, or those whose key reaches a bound:
   * whichever is given.
   */
  public ChosenPairs best(
      Pairs pairs,
      Key exact,
      @Nullable Integer perNode,
      @Nullable Integer inAll,
      @Nullable Double bound) {
    Key key = new Rounded(exact);
    long all = (long) pairs.nodes() * (pairs.nodes() - 1) / 2;
    if (perNode != null) {
      checkRoom(context.engine(), Math.min(all, (long) perNode * pairs.nodes()), "Ask for fewer.");
      return new ChosenPairs.Few(
          Backend.get().onAllCores(() -> Nearest.of(pairs, key, perNode).pairs()));
    }
    if (inAll != null) {
      checkRoom(context.engine(), Math.min(all, inAll), "Ask for fewer, or give a --threshold.");
      return new ChosenPairs.Few(Backend.get().onAllCores(() -> Strongest.of(pairs, key, inAll)));
    }
    return above(pairs, key, Rounded.round(Objects.requireNonNull(bound)));
  }

  public ChosenPairs above(Pairs pairs, Key key, double bound) {
    FitContext.Spill spill = context.spill();
    if (spill == null) {
      Above found =
          Backend.get().onAllCores(() -> Above.atMost(pairs, key, bound, most(context.engine())));
      checkRoom(
          context.engine(),
          found.count(),
          "Ask for fewer. Only a single graph that is neither resampled nor written as graphml may"
              + " have any number.");
      return new ChosenPairs.Few(found.pairs());
    }
    PairSpillWriter.Target target =
        new PairSpillWriter.Target(key, bound, context.base().sources().storage(), spill.folder());
    PairSpillWriter found =
        Backend.get().onAllCores(() -> pairs.scan(() -> new PairSpillWriter(target)));
    if (found.count() < ChosenPairs.BATCH) {
      return new ChosenPairs.Few(found.held().sorted());
    }
    Engine engine =
        found.count() <= most(context.engine()) ? context.engine() : spill.diskEngine().get();
    Shared<PairSpillWriter.Target> shared = engine.share(target);
    return new ChosenPairs.Many(
        engine,
        engine.items(found.files()).map((index, file) -> shared.get().read(file)),
        found.count());
  }

  /** Refuses more edges than the driver can hold, with a sentence on what to do. */
  public static void checkRoom(Engine engine, long count, String remedy) {
    if (count > most(engine)) {
      throw new Refusal(
          "about "
              + Words.count(count, "pair")
              + " would be edges, which need a heap of "
              + Words.bytes((double) count * EDGE_BYTES)
              + ". "
              + remedy
              + " Or: "
              + engine.resources().advice()
              + ".");
    }
  }

  private static int most(Engine engine) {
    return (int) Math.min(Integer.MAX_VALUE / 2, engine.resources().heap() / EDGE_BYTES);
  }
}
