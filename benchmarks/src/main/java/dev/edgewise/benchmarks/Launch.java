package dev.edgewise.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * One run of the launcher.
 *
 * @param working the seconds of all stages but the start
 * @param peak resident gigabytes
 */
record Launch(double seconds, double working, double peak, double residual) {
  /** An empty heap is the launcher's default. */
  static Launch run(Bench bench, String heap, String command, String file) throws Exception {
    return run(bench, List.of(), heap, command, file);
  }

  /** The compiler, the collector and the driver then share that core with the tasks. */
  static Launch onOneCore(Bench bench, String heap, String command, String file) throws Exception {
    return run(bench, List.of("taskset", "--cpu-list", "0"), heap, command, file);
  }

  private static Launch run(
      Bench bench, List<String> prefix, String heap, String command, String file) throws Exception {
    String output = bench.file("result");
    String usage = bench.file("usage");
    ProcessBuilder launcher =
        new ProcessBuilder("/usr/bin/time", "-o", usage, "-f", "%e %M", "./edgewise");
    launcher.command().addAll(0, prefix);
    launcher.environment().put("EDGEWISE_MEMORY", heap);
    Bench.printed(
        launcher,
        Stream.concat(
                Arrays.stream(command.split(" ")),
                Stream.of("--input", file, "--output", output, "--overwrite"))
            .toList());
    double[] used = Bench.numbers(Files.readString(Path.of(usage)));
    JsonNode manifest = new ObjectMapper().readTree(Path.of(output, "manifest.json").toFile());
    JsonNode stages = manifest.path("stage_seconds");
    System.err.println(command + ": " + manifest.path("edges").asLong() + " edges, " + stages);
    double working =
        StreamSupport.stream(stages.spliterator(), false).mapToDouble(JsonNode::asDouble).sum()
            - stages.path("start").asDouble();
    return new Launch(
        used[0], working, used[1] / 1e6, manifest.path("optimality_residual").asDouble(Double.NaN));
  }

  String memory() {
    return String.format(Locale.ROOT, " (%.1f GB)", peak);
  }
}
