package dev.edgewise.benchmarks;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.simulation.Hazard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** How many edges are false and how many are found, on rows with each {@link Hazard}. */
final class CalibrationBenchmark {
  private static final int NODES = 40;
  private static final int ROWS = 600;
  private static final int SEEDS = 20;

  /** The peers take about a second for each fit. */
  private static final int PEER_SEEDS = 3;

  private static final List<String> METHODS = List.of("correlation", "neighborhood", "glasso");
  private static final String CAREFUL = " --prepare auto --fdr 0.05";

  private CalibrationBenchmark() {}

  static void run(Bench bench) throws Exception {
    System.out.println(
        "\n| no graph | "
            + String.join(" | ", METHODS)
            + " | huge | scikit-learn | statsmodels |\n"
            + "| --- ".repeat(7)
            + "|");
    for (Hazard hazard : Hazard.values()) {
      List<String> folders = folders(bench, hazard, false);
      List<String> cells = new ArrayList<>();
      for (String method : METHODS) {
        double[] careful = scores(bench, method + CAREFUL, folders);
        cells.add(
            String.format(
                Locale.ROOT,
                "%.0f; %.1f (%.2f)",
                scores(bench, method, folders.subList(0, PEER_SEEDS))[0],
                careful[0],
                careful[1]));
      }
      peers(bench, folders).forEach(peer -> cells.add(String.format(Locale.ROOT, "%.0f", peer[0])));
      System.out.println("| " + Words.of(hazard) + " | " + String.join(" | ", cells) + " |");
    }
    System.out.println(
        "\n| a planted graph | neighborhood | glasso | huge | scikit-learn |\n"
            + "| --- ".repeat(5)
            + "|");
    for (Hazard hazard : Hazard.values()) {
      List<String> folders = folders(bench, hazard, true);
      List<double[]> cells =
          new ArrayList<>(
              List.of(
                  scores(bench, "neighborhood" + CAREFUL, folders),
                  scores(bench, "glasso" + CAREFUL, folders)));
      cells.addAll(peers(bench, folders).subList(0, 2));
      System.out.println(
          cells.stream()
              .map(cell -> String.format(Locale.ROOT, "%.2f, %.2f", cell[1], cell[2]))
              .collect(Collectors.joining(" | ", "| " + Words.of(hazard) + " | ", " |")));
    }
  }

  /** A folder for each seed, with signals.csv and truth.csv. */
  private static List<String> folders(Bench bench, Hazard hazard, boolean planted)
      throws IOException {
    List<String> folders = new ArrayList<>();
    for (int seed = 1; seed <= SEEDS; seed++) {
      Path model = Path.of(bench.file("model-" + seed));
      if (!Files.exists(model)) {
        Bench.edgewise(
            "simulate",
            "--nodes=" + NODES,
            "--degree=2.5",
            "--samples=" + ROWS,
            "--seed=" + seed,
            "--output",
            model.toString());
      }
      Random random = new Random(Symptoms.hash(hazard + " " + seed));
      double[][] clean =
          planted
              ? bench.load(model + "/signals.csv")
              : Stream.generate(
                      () -> DoubleStream.generate(random::nextGaussian).limit(NODES).toArray())
                  .limit(ROWS)
                  .toArray(double[][]::new);
      double[][] rows = hazard.apply(clean, random.nextLong());
      Path folder = Files.createDirectory(Path.of(bench.file(hazard + "-" + planted + "-" + seed)));
      List<String> lines =
          new ArrayList<>(
              List.of("subject," + Files.readAllLines(model.resolve("signals.csv")).get(0)));
      for (int t = 0; t < ROWS; t++) {
        lines.add(
            Arrays.stream(rows[t])
                .mapToObj(Double::toString)
                .collect(
                    Collectors.joining(
                        ",",
                        "s" + (hazard == Hazard.SUBJECTS ? t / Hazard.SUBJECT_ROWS : 0) + ",",
                        "")));
      }
      Files.write(folder.resolve("signals.csv"), lines);
      Files.write(
          folder.resolve("truth.csv"),
          Files.readAllLines(model.resolve("truth.csv")).stream()
              .limit(planted ? Long.MAX_VALUE : 1)
              .toList());
      folders.add(folder.toString());
    }
    return folders;
  }

  /** The means of the false edges, of their share of those found, and of the recall. */
  private static double[] scores(Bench bench, String method, List<String> folders)
      throws IOException {
    double[] means = new double[3];
    String result = bench.file("result");
    for (String folder : folders) {
      Bench.edgewise(
          Stream.concat(
                  Arrays.stream(("learn " + method + " --overwrite --no-report").split(" ")),
                  Stream.of("--input", folder + "/signals.csv", "--output", result))
              .toArray(String[]::new));
      Set<Set<String>> found = pairs(Path.of(result, "edges.csv"));
      Set<Set<String>> truth = pairs(Path.of(folder, "truth.csv"));
      double hits = (double) found.stream().filter(truth::contains).count();
      double wrong = found.size() - hits;
      Vectors.addScaled(
          1.0 / folders.size(),
          new double[] {wrong, wrong / Math.max(1, found.size()), hits / Math.max(1, truth.size())},
          means,
          0,
          3);
    }
    return means;
  }

  /** The same scores of huge, scikit-learn and statsmodels. */
  private static List<double[]> peers(Bench bench, List<String> folders) throws Exception {
    List<String> few = folders.subList(0, PEER_SEEDS);
    double[] python = bench.scores("calibration.py", few, 6);
    return List.of(
        bench.scores("calibration.R", few, 3),
        Arrays.copyOf(python, 3),
        Arrays.copyOfRange(python, 3, 6));
  }

  private static Set<Set<String>> pairs(Path table) throws IOException {
    return Files.readAllLines(table).stream()
        .skip(1)
        .map(line -> Set.of(Arrays.copyOf(line.split(",", -1), 2)))
        .collect(Collectors.toSet());
  }
}
