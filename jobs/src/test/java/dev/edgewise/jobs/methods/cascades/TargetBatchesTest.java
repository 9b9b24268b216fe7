package dev.edgewise.jobs.methods.cascades;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.cascades.CascadeLikelihood;
import dev.edgewise.cascades.CascadeLikelihood.Rates;
import dev.edgewise.cascades.Cascades;
import dev.edgewise.cascades.Delay;
import dev.edgewise.cascades.ExposureTotals;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.linalg.SparseVector;
import dev.edgewise.solving.Stopping;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetBatchesTest {
  private static final int NODES = 70;
  private static final double HORIZON = 2;
  private static final int[] STEPS = {0, 1, 4};

  /** Cascades that run along a ring of the nodes but the last, and some past the horizon. */
  private static Cascades part(int seed) {
    Random random = new Random(seed);
    int samples = 400;
    int[] starts = new int[samples + 1];
    IntStream.Builder nodes = IntStream.builder();
    DoubleStream.Builder delays = DoubleStream.builder();
    for (int sample = 0; sample < samples; sample++) {
      int size = 1 + random.nextInt(8);
      starts[sample + 1] = starts[sample] + size;
      int node = random.nextInt(NODES);
      double delay = 0;
      for (int k = 0; k < size; k++) {
        node += 1 + random.nextInt(3);
        nodes.add(node % (NODES - 1));
        delays.add(delay);
        delay += random.nextDouble();
      }
    }
    return new Cascades(
        new int[samples],
        random.ints(samples, 0, STEPS.length).map(k -> STEPS[k]).toArray(),
        starts,
        nodes.build().toArray(),
        delays.build().toArray(),
        SparseRows.of(Collections.nCopies(samples, SparseVector.EMPTY)));
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "true, 1", "true, 9"})
  void wavesOfSmallBatchesGiveTheRatesOfAllEventsInOnePlace(boolean spark, int stride) {
    List<Cascades> parts = IntStream.range(0, 3).mapToObj(TargetBatchesTest::part).toList();
    CascadeLikelihood model =
        new CascadeLikelihood(
            NODES, new Delay(Delay.Family.RAYLEIGH, 0), HORIZON, 0.7, new Stopping(1e-11, 1000));
    List<Rates> expected =
        model.fit(
            parts,
            ExposureTotals.of(parts.iterator(), model, STEPS),
            STEPS,
            IntStream.iterate(0, node -> node < NODES, node -> node + stride).toArray());
    System.setProperty(Engine.AS_CLUSTER, "true");
    try (Engine engine =
        spark ? Engine.spark(null, Journal.silent()) : Engine.threads(Journal.silent())) {
      Events events =
          new Events(
              engine.items(parts),
              Tables.names(NODES),
              Arrays.stream(STEPS).mapToObj(step -> new Period("", "", step, "", 400)).toList(),
              true,
              HORIZON,
              0.7,
              false,
              0,
              0);
      long[] loads = TargetBatches.of(events, engine).loads();
      long budget = loads[NODES] / 7;
      TargetBatches batches = new TargetBatches(events, loads, budget, engine);
      for (List<TargetBatches.Batch> wave : batches.waves(stride)) {
        List<int[]> targets = wave.stream().map(TargetBatches.Batch::targets).toList();
        assertThat(
                parts.stream()
                    .flatMap(part -> part.reaching(targets, NODES, HORIZON).stream())
                    .mapToLong(own -> own.bytesByNode(NODES, HORIZON)[NODES])
                    .sum())
            .isLessThanOrEqualTo(engine.resources().slots() * budget);
      }
      List<Rates> found = batches.fit(model, STEPS, stride, Checkpoint.none());
      for (int k = 0; k < STEPS.length; k++) {
        Graph graph = expected.get(k).graph();
        assertThat(found.get(k).graph().sources()).isNotEmpty().isEqualTo(graph.sources());
        assertThat(found.get(k).graph().targets()).isEqualTo(graph.targets());
        assertThat(found.get(k).rates()).containsExactly(expected.get(k).rates(), within(1e-9));
      }
    } finally {
      System.clearProperty(Engine.AS_CLUSTER);
    }
  }
}
