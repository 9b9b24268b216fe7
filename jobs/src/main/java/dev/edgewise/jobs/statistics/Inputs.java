package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Opens what {@code --input} names as the kind of input that it is. */
public final class Inputs {
  private Inputs() {}

  /** What a matrix cannot say of itself. */
  public record MatrixOptions(
      @Option(
              label = "P",
              range = "[2,)",
              help = "For --layout matrix, the number of samples behind it.")
          @Nullable Long samples) {}

  /** A table of signals, a matrix, or stored moments. */
  public static Input signals(
      SignalOptions options, @Nullable Long samples, ResamplingNeeds resampling, Context context)
      throws IOException {
    boolean matrix = options.selection().layout() == NodeOptions.Layout.MATRIX;
    Refusal.checkApplies(matrix || samples == null, "--samples", "--layout matrix");
    Optional<StoredMoments> stored = StoredMoments.at(context.sources(), options.source().input());
    if (!matrix && stored.isEmpty()) {
      return new TableInput(options.source().open("signals", context), options, resampling, null);
    }
    Input input =
        matrix ? new MatrixInput(options, samples) : new StoredInput(stored.orElseThrow(), options);
    if (!resampling.isEmpty()) {
      throw input.lack(resampling.flag());
    }
    return input;
  }
}
