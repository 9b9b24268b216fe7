package dev.edgewise.benchmarks;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** The likelihood of 100 million events, as one whole process in an 8 GB heap. */
final class ManyEventsBenchmark {
  private static final String MODEL = "--model cascade --nodes 2000 --horizon 2";
  private static final int CASCADES = 7_500_000;

  private ManyEventsBenchmark() {}

  static void run(Bench bench) throws Exception {
    String planted = bench.file("events");
    String truth = bench.file("truth");
    simulate("--format parquet --samples " + CASCADES, planted);
    // The graph depends on the seed alone, and the scores read it as CSV.
    simulate("--format csv --samples 1", truth);
    Launch ours = Launch.run(bench, "8g", "learn cascade-likelihood --format csv", planted);
    System.out.printf(
        Locale.ROOT,
        "| cascade-likelihood on %,d cascades of %s%s, F1 %.2f | %.3g s | | | | %.0e | |%n",
        CASCADES,
        MODEL,
        ours.memory(),
        bench.accuracy(bench.file("result"), truth).f1(),
        ours.seconds(),
        ours.residual());
  }

  private static void simulate(String options, String output) {
    Bench.edgewise(
        Stream.concat(
                Arrays.stream(("simulate " + MODEL + " " + options).split(" ")),
                Stream.of("--output", output))
            .toArray(String[]::new));
  }
}
