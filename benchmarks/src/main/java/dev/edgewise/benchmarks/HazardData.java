package dev.edgewise.benchmarks;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.simulation.Hazard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Simulated rows that have a hazard, in folders with signals.csv and truth.csv. */
record HazardData(Bench bench, HazardData.Model model, Hazard hazard, boolean planted) {
  private static final int NODES = 40;
  private static final int ROWS = 600;

  /** What the rows are before the hazard. */
  enum Model {
    GAUSSIAN,
    VAR,
    SEM,
    /** Whether a Gaussian value is above its node's median, after the hazard. It has no graph. */
    BINARY;

    boolean isDirected() {
      return this == VAR || this == SEM;
    }
  }

  /** The folder of a seed, which is written at first use. */
  Path folder(int seed) throws IOException {
    Path folder = Path.of(bench.file(model + "-" + hazard + "-" + planted + "-" + seed));
    if (Files.exists(folder)) {
      return folder;
    }
    Path simulated = simulation(seed);
    Random random = new Random(Symptoms.hash(hazard + " " + seed));
    double[][] clean = planted ? bench.load(simulated + "/signals.csv") : unlinked(random);
    double[][] rows = hazard.apply(clean, random.nextLong());
    List<String> lines = new ArrayList<>();
    lines.add("subject," + Files.readAllLines(simulated.resolve("signals.csv")).get(0));
    for (double[] row : model == Model.BINARY ? aboveMedians(rows) : rows) {
      int subject = hazard == Hazard.SUBJECTS ? (lines.size() - 1) / Hazard.SUBJECT_ROWS : 0;
      lines.add(
          Arrays.stream(row)
              .mapToObj(Double::toString)
              .collect(Collectors.joining(",", "s" + subject + ",", "")));
    }
    Files.write(Files.createDirectory(folder).resolve("signals.csv"), lines);
    List<String> truth = Files.readAllLines(simulated.resolve("truth.csv"));
    Files.write(folder.resolve("truth.csv"), planted ? truth : truth.subList(0, 1));
    return folder;
  }

  private Path simulation(int seed) {
    Model simulated = model == Model.BINARY ? Model.GAUSSIAN : model;
    Path folder = Path.of(bench.file(simulated + "-" + seed));
    if (!Files.exists(folder)) {
      Bench.edgewise(
          "simulate",
          "--model=" + simulated.name().toLowerCase(Locale.ROOT),
          "--nodes=" + NODES,
          "--degree=2.5",
          "--samples=" + ROWS,
          "--seed=" + seed,
          "--output=" + folder);
    }
    return folder;
  }

  /** Independent nodes. In a structural model each follows its own input. */
  private double[][] unlinked(Random random) {
    double[][] rows = new double[ROWS][model == Model.SEM ? 2 * NODES : NODES];
    for (double[] row : rows) {
      Arrays.setAll(row, k -> random.nextGaussian());
      for (int input = NODES; input < row.length; input++) {
        row[input - NODES] = 0.6 * row[input - NODES] + 0.8 * row[input];
      }
    }
    return rows;
  }

  private static double[][] aboveMedians(double[][] rows) {
    double[] medians = new double[NODES];
    Arrays.setAll(
        medians, k -> Arrays.stream(rows).mapToDouble(row -> row[k]).sorted().toArray()[ROWS / 2]);
    return Arrays.stream(rows)
        .map(
            row ->
                IntStream.range(0, NODES).mapToDouble(k -> row[k] > medians[k] ? 1 : 0).toArray())
        .toArray(double[][]::new);
  }
}
