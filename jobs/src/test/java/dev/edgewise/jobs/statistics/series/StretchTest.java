package dev.edgewise.jobs.statistics.series;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.linalg.Samples;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.PairMatrix;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/**
 * Any way of cutting a series, down to single rows, gives the moments of the windows that a plain
 * loop finds.
 */
class StretchTest {
  private static double[] window(List<Observation> rows, int end, int lags, int differences) {
    return IntStream.range(0, 3 * (lags + 1))
        .mapToDouble(
            k ->
                rows.get(end - k / 3).values()[k % 3]
                    - (differences == 0 ? 0 : rows.get(end - k / 3 - 1).values()[k % 3]))
        .toArray();
  }

  private static boolean usable(List<Observation> rows, int end, int reach) {
    return end >= reach
        && rows.subList(end - reach, end + 1).stream()
            .allMatch(
                row ->
                    row.segment().equals(rows.get(end).segment())
                        && !Double.isNaN(row.values()[1]));
  }

  @Property(tries = 80, seed = "101")
  void lagsCrossCutsButNeverSegmentsOrGaps(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 4) int lags,
      @ForAll @IntRange(max = 1) int differences,
      @ForAll @IntRange(min = 1, max = 3) int blocks,
      @ForAll boolean wide)
      throws IOException {
    Random random = new Random(seed);
    double[][] x = Samples.correlated(seed, 300, 3, 1);
    random.ints(6, 0, 300).forEach(t -> x[t][1] = Double.NaN);
    List<Observation> rows =
        IntStream.range(0, 300)
            .mapToObj(
                t -> new Observation("s" + (int) Math.sqrt(t / 10.0), new Time(t, false), x[t]))
            .toList();
    List<Column> nodes =
        Tables.names(3).stream().map(name -> Column.scalar(name, Column.Kind.NUMBER)).toList();
    SeriesSpec spec =
        new SeriesSpec(
            nodes,
            new RowKeys(null, null),
            Missing.DROP_ROWS,
            differences == 0 ? Transform.NONE : Transform.DIFF,
            lags,
            blocks,
            new Plan(wide ? Plan.Shape.WIDE : Plan.Shape.TALL, 1, 1, false, false),
            0,
            false);

    List<SeriesPartSums> parts = new ArrayList<>();
    for (int first = 0; first < 300; ) {
      int end = Math.min(300, first + random.nextInt(random.nextInt(4) == 0 ? 60 : 4));
      Iterator<Observation> part = rows.subList(first, end).iterator();
      parts.add(
          SeriesPartSums.of(spec, () -> part.hasNext() ? part.next() : null, false, first, 300));
      first = end;
    }
    while (parts.size() > 1) {
      int at = random.nextInt(parts.size() - 1);
      parts.set(at, parts.get(at).then(parts.remove(at + 1)));
    }

    SeriesPartSums whole = parts.get(0);
    assertThat(whole.order().holds()).isTrue();
    List<Moments> found = whole.finish(spec);
    for (int block = 0; block < blocks; block++) {
      double[][] windows =
          IntStream.range(block * 300 / blocks, (block + 1) * 300 / blocks)
              .filter(t -> usable(rows, t, lags + differences))
              .mapToObj(t -> window(rows, t, lags, differences))
              .toArray(double[][]::new);
      assertThat(found.get(block).count()).isEqualTo(windows.length);
      assertThat(
              Samples.largestDifference(
                  IntStream.range(0, windows[0].length)
                      .mapToObj(PairMatrix.COVARIANCE.rows(found.get(block)))
                      .toArray(double[][]::new),
                  Samples.covariance(windows)))
          .isLessThan(1e-13);
    }
    IntStream.rangeClosed(0, lags + differences)
        .forEach(
            reach ->
                assertThat(whole.rowsWithHistory(reach))
                    .isEqualTo(
                        IntStream.range(0, 300).filter(t -> usable(rows, t, reach)).count()));
  }

  @Property(tries = 200, seed = "102")
  void disorderIsSeenWhereverTheCutFalls(@ForAll long seed) {
    Random random = new Random(seed);
    List<Observation> rows =
        new ArrayList<>(
            IntStream.range(0, 6)
                .mapToObj(t -> new Observation("s" + t / 3, new Time(t, false), new double[0]))
                .toList());
    Collections.swap(rows, random.nextInt(6), random.nextInt(6));
    int cut = random.nextInt(7);
    Order first = new Order(false);
    Order second = new Order(false);
    IntStream.range(0, 6).forEach(t -> (t < cut ? first : second).accept(rows.get(t)));
    assertThat(first.then(second).holds())
        .isEqualTo(IntStream.range(0, 6).allMatch(t -> rows.get(t).time().value() == t));
  }

  @Property(tries = 200, seed = "103")
  void encodedRowsSortByTimeAndDecodeExactly(
      @ForAll double first, @ForAll double second, @ForAll boolean dates) {
    byte[] one =
        new Observation("é", new Time(first, dates), new double[] {second, Double.NaN}).encode(7);
    byte[] other = new Observation("é", new Time(second, dates), new double[] {0, 0}).encode(8);
    assertThat(Arrays.compareUnsigned(one, other) < 0).isEqualTo(first <= second);
    assertThat(Observation.decode(one))
        .extracting(Observation::segment, Observation::time, Observation::values)
        .containsExactly("é", new Time(first, dates), new double[] {second, Double.NaN});
  }
}
