package dev.edgewise.jobs.options;

import dev.edgewise.jobs.diagnostics.Words;

/** An interval of numbers. */
public record Range(double least, boolean withLeast, double most, boolean withMost) {
  /** From the notation of {@link Option#range}. */
  static Range parse(String interval) {
    String[] ends = interval.substring(1, interval.length() - 1).split(",", -1);
    return new Range(
        Double.parseDouble(ends[0]),
        interval.startsWith("["),
        ends[1].isEmpty() ? Double.POSITIVE_INFINITY : Double.parseDouble(ends[1]),
        interval.endsWith("]"));
  }

  boolean contains(double value) {
    return (withLeast ? value >= least : value > least)
        && (withMost ? value <= most : value < most);
  }

  /** In words that follow "must be". */
  String describe(boolean whole) {
    String lower = (withLeast ? "at least " : "above ") + text(least);
    if (Double.isInfinite(most)) {
      return (whole || withMost ? "" : "finite and ") + lower;
    }
    return withLeast && withMost
        ? "from " + text(least) + " to " + text(most)
        : lower + (withMost ? " and at most " : " and below ") + text(most);
  }

  private static String text(double bound) {
    return Words.number(bound).replace("e+", "e");
  }
}
