package dev.edgewise.jobs.methods.cascades;

import dev.edgewise.cascades.CascadeLikelihood;
import dev.edgewise.cascades.CascadeLikelihood.Rates;
import dev.edgewise.cascades.Cascades;
import dev.edgewise.cascades.ExposureTotals;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.engine.Shared;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Codec;
import dev.edgewise.panels.Cut;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits the likelihood a batch of target nodes per task. A task is sent only the cascades that
 * reached its targets, and of the others it needs only their {@link ExposureTotals}.
 *
 * <p>A cascade goes to every batch that it reached, so all batches together may hold many times the
 * events. They therefore run in waves, and no more than one wave's cascades exist at a time.
 *
 * @param loads for each node, the bytes of the cascades that reached it, and last those of all
 * @param budget the bytes of cascades for one task, which only a single target may exceed
 */
record TargetBatches(Events events, long[] loads, long budget, Engine engine) {
  /** On a cluster each batch costs a transfer of its cascades, so there are few. */
  private static final int LOCAL_BATCHES_PER_SLOT = 8;

  /** The cascades take one in so many bytes of a task's heap, and leave room for a target's fit. */
  private static final int HEAP_SHARE = 8;

  /** Some rising targets, with their name in the checkpoint. */
  record Batch(String name, int[] targets) implements Serializable {}

  /** Measures the cascades, and refuses a node whose own cannot be held. */
  static TargetBatches of(Events events, Engine engine) {
    int nodes = events.nodes().size();
    double horizon = events.horizon();
    long[] loads =
        events
            .cascades()
            .map((index, part) -> part.bytesByNode(nodes, horizon))
            .reduce(
                "measuring cascades",
                (one, other) ->
                    IntStream.rangeClosed(0, nodes).mapToLong(k -> one[k] + other[k]).toArray(),
                (long) Long.BYTES * nodes);
    Resources resources = engine.resources();
    for (int node = 0; node < nodes; node++) {
      if (loads[node] > resources.heap()) {
        throw new Refusal(
            "one task must hold the cascades that reached "
                + Words.quote(events.nodes().get(node))
                + ", which take "
                + Words.bytes((double) loads[node])
                + ", and the heap is "
                + Words.bytes((double) resources.heap())
                + ". "
                + resources.advice()
                + ", or use a shorter --horizon.");
      }
    }
    return new TargetBatches(events, loads, resources.taskHeap() / HEAP_SHARE, engine);
  }

  /** Fits every {@code stride}-th node in the periods of some rising steps. */
  List<Rates> fit(CascadeLikelihood model, int[] steps, int stride, Checkpoint checkpoint) {
    List<List<Rates>> byBatch = new ArrayList<>();
    List<List<Batch>> waves = waves(stride);
    try (Shared<CascadeLikelihood> shared = engine.share(model);
        Shared<ExposureTotals> totals = engine.share(totals(shared))) {
      for (int k = 0; k < waves.size(); k++) {
        List<Batch> wave = waves.get(k);
        byBatch.addAll(
            cascadesOf(wave)
                .zip(
                    engine.items(wave),
                    (own, batch) ->
                        checkpoint.recall(
                            batch.name(),
                            Codec.of(Rates.class).list(),
                            () -> shared.get().fit(own, totals.get(), steps, batch.targets())))
                .collect(
                    "fitting rates"
                        + (waves.size() == 1 ? "" : ", wave " + (k + 1) + " of " + waves.size())));
      }
    }
    return IntStream.range(0, steps.length)
        .mapToObj(k -> Rates.join(byBatch.stream().map(batch -> batch.get(k)).toList()))
        .toList();
  }

  /** The batches in the order of their targets, as many at a time as the tasks' budgets hold. */
  List<List<Batch>> waves(int stride) {
    Resources resources = engine.resources();
    long targets = (events.nodes().size() + stride - 1L) / stride;
    long perSlot = resources.local() && stride == 1 ? LOCAL_BATCHES_PER_SLOT : 1;
    int count = (int) Math.min(targets, perSlot * resources.slots());
    Cut cut = new Cut((int) targets, 1, count);
    List<Batch> batches =
        IntStream.range(0, count)
            .mapToObj(
                k ->
                    new Batch(
                        k + " of " + count,
                        IntStream.range(cut.first(k), cut.first(k + 1))
                            .map(target -> target * stride)
                            .toArray()))
            .flatMap(this::halved)
            .toList();
    long largest = Math.max(1, batches.stream().mapToLong(this::load).max().orElseThrow());
    int size = (int) Math.min(batches.size(), resources.slots() * Math.max(1, budget / largest));
    return IntStream.iterate(0, first -> first < batches.size(), first -> first + size)
        .mapToObj(first -> batches.subList(first, Math.min(batches.size(), first + size)))
        .toList();
  }

  private Stream<Batch> halved(Batch batch) {
    int[] all = batch.targets();
    int half = all.length / 2;
    return half == 0 || load(batch) <= budget
        ? Stream.of(batch)
        : Stream.of(
                new Batch(batch.name() + ", first half", Arrays.copyOf(all, half)),
                new Batch(
                    batch.name() + ", second half", Arrays.copyOfRange(all, half, all.length)))
            .flatMap(this::halved);
  }

  /** An upper bound, since targets share cascades. */
  private long load(Batch batch) {
    return Math.min(
        loads[loads.length - 1], Arrays.stream(batch.targets()).mapToLong(k -> loads[k]).sum());
  }

  private ExposureTotals totals(Shared<CascadeLikelihood> model) {
    int[] steps = events.periods().stream().mapToInt(Period::step).toArray();
    return events
        .cascades()
        .dealt(engine.resources().slots())
        .map((index, parts) -> ExposureTotals.of(parts, model.get(), steps))
        .reduce("summing exposures", ExposureTotals::plus, 12L * steps.length * loads.length);
  }

  private Partitions<List<Cascades>> cascadesOf(List<Batch> wave) {
    List<int[]> targets = wave.stream().map(Batch::targets).toList();
    int nodes = events.nodes().size();
    double horizon = events.horizon();
    return events
        .cascades()
        .exchange(
            wave.size(),
            (index, part) -> {
              List<Cascades> each = part.reaching(targets, nodes, horizon);
              return IntStream.range(0, each.size())
                  .boxed()
                  .collect(Collectors.toMap(batch -> batch, each::get));
            });
  }
}
