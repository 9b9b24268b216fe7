package dev.edgewise.jobs.diagnostics;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A way in which the data breaks what a method assumes.
 *
 * @param message what was seen, and what it does to the graph
 * @param remedy words that mend it when they are added to the command line; none if nothing does
 */
public record Finding(Finding.Code code, String message, List<String> nodes, List<String> remedy) {
  /** The manifest lists no more nodes of one finding. */
  private static final int MOST_NODES = 1000;

  /** The kinds. docs/believe.md explains each. */
  public enum Code {
    MISSING_CODE,
    OUTLIERS,
    RANDOM_WALK,
    COMPOSITIONAL,
    HEAVY_TAILS,
    RARE_VALUES,
    LOUD_ROWS,
    SEGMENT_MEANS,
    TREND,
    SEASONS,
    AUTOCORRELATION,
    REPEATED_ROWS,
    COMMON_DRIVER,
    CHANCE;

    /** Those that do not concern a method that models the nodes' shapes itself. */
    public static final Set<Code> OF_SHAPES = Set.of(HEAVY_TAILS, RARE_VALUES, LOUD_ROWS, OUTLIERS);
  }

  /** With the remedy as a last sentence. */
  public String warning() {
    return remedy.isEmpty() ? message : message + " Add " + flags() + ", or --prepare auto.";
  }

  /** The remedy as it would be typed. */
  public String flags() {
    return remedy.stream()
        .map(word -> word.matches("[-\\w.,]+") ? word : Words.quote(word))
        .collect(Collectors.joining(" "));
  }

  public Finding withMessage(String other) {
    return new Finding(code, other, nodes, remedy);
  }

  /** Its entry in the manifest. */
  public Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("code", Words.of(code));
    fields.put("message", warning());
    fields.put("nodes", nodes.stream().limit(MOST_NODES).toList());
    fields.put("remedy", remedy);
    return fields;
  }
}
