package dev.edgewise.selection;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Some subsets of the samples. Whether a sample is in one depends on the seed and its position
 * alone.
 *
 * @param first the number of the first subset, so that many can be taken a few at a time
 */
public record Resampling(Kind kind, int first, int count, long seed) implements Serializable {
  /** The number of subsamples of StARS. */
  public static final int STARS_SUBSAMPLES = 20;

  /** What the subsets are. */
  public enum Kind {
    /** Disjoint, and together all samples. Each is held out from one fit. */
    FOLDS,
    /** Of {@code 10 sqrt(P)} samples, or 0.8 P up to P = 144 (Liu, Roeder and Wasserman 2010). */
    STARS,
    /** Of half the samples (Meinshausen and Buehlmann 2010). */
    HALVES
  }

  /** Tells which subsets hold the unit at a position. */
  @FunctionalInterface
  public interface Members extends Serializable {
    /** Writes the subsets' numbers, counted from {@code first}, and returns how many there are. */
    int of(long position, int[] subsets);

    /** Whether one of so many subsets holds a unit. */
    default boolean contains(long position, int subset, int count) {
      int[] subsets = new int[count];
      return Arrays.stream(subsets, 0, of(position, subsets)).anyMatch(found -> found == subset);
    }
  }

  /** So many equal blocks of consecutive units, for folds that follow time. */
  public static Members consecutive(long units, int blocks) {
    return (position, subsets) -> {
      subsets[0] = (int) (position * blocks / units);
      return 1;
    };
  }

  /** The share of so many samples that one subset has. */
  public double share(double samples) {
    return switch (kind) {
      case FOLDS -> 1.0 / count;
      case STARS -> samples <= 144 ? 0.8 : 10 / Math.sqrt(samples);
      case HALVES -> 0.5;
    };
  }

  /** The subsets of so many units, which are the samples or equal blocks of them. */
  public Members over(long units, double samples) {
    if (kind == Kind.FOLDS) {
      Permutation shuffle = Permutation.of(units, seed, 0);
      return (position, subsets) -> {
        subsets[0] = (int) (shuffle.apply(position) % count);
        return 1;
      };
    }
    long size = Math.max(1, (long) (share(samples) * (double) units + 1e-6));
    Permutation[] shuffles =
        IntStream.range(first, first + count)
            .mapToObj(k -> Permutation.of(units, seed, 1 + k))
            .toArray(Permutation[]::new);
    return (position, subsets) -> {
      int found = 0;
      for (int k = 0; k < shuffles.length; k++) {
        if (shuffles[k].apply(position) < size) {
          subsets[found++] = k;
        }
      }
      return found;
    };
  }
}
