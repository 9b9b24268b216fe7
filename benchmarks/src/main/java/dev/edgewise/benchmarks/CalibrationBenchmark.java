package dev.edgewise.benchmarks;

import dev.edgewise.benchmarks.HazardData.Model;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.simulation.Hazard;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** How many edges are false and how many are found, on rows with each {@link Hazard}. */
final class CalibrationBenchmark {
  private static final int SEEDS = Integer.getInteger("seeds", 20);
  private static final List<Hazard> HAZARDS = List.of(Hazard.values());

  /** A method's words, and the data that it is for. */
  private record Subject(String words, Model model) {
    String name() {
      return "`" + words.replaceFirst(" .*", "") + "`";
    }
  }

  private static final Subject CORRELATION = new Subject("correlation", Model.GAUSSIAN);
  private static final Subject NEIGHBORHOOD = new Subject("neighborhood", Model.GAUSSIAN);
  private static final Subject GLASSO = new Subject("glasso", Model.GAUSSIAN);

  /** Those whose truth is the planted graph. */
  private static final List<Subject> RECOVERING =
      List.of(
          new Subject("partial-correlation", Model.GAUSSIAN),
          NEIGHBORHOOD,
          GLASSO,
          new Subject("mixed --exclude subject", Model.GAUSSIAN),
          new Subject("svarm --lags 2 --segment-column subject", Model.VAR),
          new Subject("sem --exogenous-prefix u_", Model.SEM));

  private CalibrationBenchmark() {}

  /** The false discovery proportion and the recall of the careful settings. */
  static void careful(Bench bench) {
    List<Subject> all = new ArrayList<>(RECOVERING);
    all.add(0, CORRELATION);
    all.add(new Subject("ising --exclude subject", Model.BINARY));
    for (boolean planted : new boolean[] {false, true}) {
      List<Subject> subjects = planted ? RECOVERING : all;
      header(planted ? "a planted graph" : "no graph", subjects.stream().map(Subject::name));
      for (Hazard hazard : HAZARDS) {
        row(
            hazard,
            subjects.stream()
                .map(
                    subject ->
                        scores(
                            subject.words + " --prepare auto --fdr 0.05",
                            new HazardData(bench, subject.model, hazard, planted)))
                .map(
                    scores ->
                        String.format(Locale.ROOT, "%.2f", scores[1])
                            + (planted ? String.format(Locale.ROOT, ", %.2f", scores[2]) : "")));
      }
    }
  }

  /** The false edges of every tool's defaults without a graph, and their recall with one. */
  static void defaults(Bench bench) throws Exception {
    List<Subject> subjects = List.of(NEIGHBORHOOD, GLASSO, CORRELATION);
    header(
        "defaults",
        Stream.concat(
            subjects.stream().map(Subject::name),
            Stream.of("huge", "scikit-learn", "statsmodels")));
    for (Hazard hazard : HAZARDS) {
      List<double[]> without =
          everyTool(subjects, new HazardData(bench, Model.GAUSSIAN, hazard, false));
      List<double[]> with =
          everyTool(subjects, new HazardData(bench, Model.GAUSSIAN, hazard, true));
      row(
          hazard,
          IntStream.range(0, with.size())
              .mapToObj(
                  k ->
                      String.format(
                          Locale.ROOT,
                          "%.0f; %.2f, %.2f",
                          without.get(k)[0],
                          with.get(k)[1],
                          with.get(k)[2])));
    }
  }

  private static List<double[]> everyTool(List<Subject> subjects, HazardData data)
      throws Exception {
    List<double[]> scores = new ArrayList<>();
    subjects.forEach(subject -> scores.add(scores(subject.words, data)));
    List<String> folders = new ArrayList<>();
    for (int seed = 1; seed <= SEEDS; seed++) {
      folders.add(data.folder(seed).toString());
    }
    scores.add(data.bench().scores("calibration.R", folders, 3));
    double[] python = data.bench().scores("calibration.py", folders, 6);
    scores.add(Arrays.copyOf(python, 3));
    scores.add(Arrays.copyOfRange(python, 3, 6));
    return scores;
  }

  /** The means over the seeds of the false edges, of their share, and of the recall. */
  private static double[] scores(String method, HazardData data) {
    return IntStream.rangeClosed(1, SEEDS)
        .parallel()
        .mapToObj(seed -> Vectors.scaled(scores(method, data, seed), 1.0 / SEEDS))
        .reduce(new double[3], (one, other) -> Vectors.sum(one, 1, other));
  }

  private static double[] scores(String method, HazardData data, int seed) {
    try {
      Path folder = data.folder(seed);
      Path result = folder.resolve("result");
      Bench.edgewise(
          Stream.concat(
                  Arrays.stream(("learn " + method + " --overwrite --no-report").split(" ")),
                  Stream.of("--input=" + folder.resolve("signals.csv"), "--output=" + result))
              .toArray(String[]::new));
      Set<List<String>> found = pairs(result.resolve("edges.csv"), data.model());
      Set<List<String>> truth = pairs(folder.resolve("truth.csv"), data.model());
      double hits = (double) found.stream().filter(truth::contains).count();
      double wrong = found.size() - hits;
      return new double[] {
        wrong, wrong / Math.max(1, found.size()), hits / Math.max(1, truth.size())
      };
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Set<List<String>> pairs(Path table, Model model) throws IOException {
    return Files.readAllLines(table).stream()
        .skip(1)
        .map(line -> Arrays.stream(line.split(",", -1), 0, 2))
        .map(ends -> (model.isDirected() ? ends : ends.sorted()).toList())
        .collect(Collectors.toSet());
  }

  private static void header(String first, Stream<String> columns) {
    List<String> names = Stream.concat(Stream.of(first), columns).toList();
    System.out.println("\n| " + String.join(" | ", names) + " |");
    System.out.println("| --- ".repeat(names.size()) + "|");
  }

  private static void row(Hazard hazard, Stream<String> cells) {
    System.out.println(
        cells.collect(Collectors.joining(" | ", "| " + Words.of(hazard) + " | ", " |")));
  }
}
