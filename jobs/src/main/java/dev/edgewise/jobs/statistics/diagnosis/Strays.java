package dev.edgewise.jobs.statistics.diagnosis;

import dev.edgewise.diagnosis.Shape;
import dev.edgewise.diagnosis.Shapes;
import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Transform;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Single values that do not belong among a node's others: codes for a gap, and outliers. */
record Strays(Symptoms symptoms, List<String> nodes, Remedies remedies) {
  private static final Pattern NINES = Pattern.compile("-?9{2,}(\\.9+)?|-?3276[78]|65535");

  /** A node's smallest or largest value, and what the node is like without it. */
  private record Extreme(int node, double value, double times, Shape all, Shape rest) {
    /** The share of the node's variance that it makes up. */
    double share() {
      return 1 - rest.count() * rest.variance() / (all.count() * all.variance());
    }

    /** Among a few whole numbers, such as categories, any may be far from the usual one. */
    boolean isCode(boolean whole) {
      double far = rest.distance(value);
      return NINES.matcher(spelled(value)).matches()
          ? far > (times > 1 ? 5 : 10)
          : times >= 5
              && (!whole || rest.variance() > 25)
              && far > (value == 0 || value == -1 ? 5 : 12);
    }

    /** The rest's own shape is lost in rounding if the value lies very far out. */
    boolean isOutlier() {
      return times <= 2
          && share() > 0.3
          && rest.distance(value) > 8
          && (share() > 0.99 || Math.abs(rest.skewness()) < 1.5);
    }
  }

  Optional<Finding> codes() {
    List<Extreme> found =
        extremes()
            .filter(code -> code.isCode(symptoms.isWhole()))
            .filter(code -> remedies.untouched())
            .toList();
    if (found.isEmpty()) {
      return Optional.empty();
    }
    List<String> codes = found.stream().map(code -> spelled(code.value)).distinct().toList();
    Set<Integer> coded = found.stream().map(Extreme::node).collect(Collectors.toSet());
    Shapes shapes = symptoms.shapes();
    // The flag holds for all columns, so no other may have the value as a true one.
    boolean declarable =
        remedies.text()
            && codes.size() <= 3
            && found.stream()
                .mapToDouble(Extreme::value)
                .distinct()
                .allMatch(
                    value ->
                        symptoms
                            .varying()
                            .allMatch(
                                node ->
                                    coded.contains(node)
                                        || value < shapes.least().values()[node]
                                        || value > shapes.most().values()[node]));

    // Codes that share rows vary together, which tells how many a row has.
    double perRow =
        symptoms.total().of(0).variance()
            / symptoms.varying().mapToDouble(node -> shapes.of(node).variance()).sum();
    double rows = found.stream().mapToDouble(Extreme::times).sum() / Math.max(1, perRow);
    boolean affordable = remedies.missing().keepsRows() || rows < 0.4 * (double) symptoms.count();
    List<String> remedy =
        declarable && affordable
            ? List.of("--missing-values", String.join(",", codes))
            : remedies.transform(Transform.WINSORIZE);
    List<String> names = names(found);
    return Optional.of(
        remedies.finding(
            Finding.Code.MISSING_CODE,
            Words.list(codes)
                + " lies far from all other values of "
                + Words.names(names)
                + ", as a code for a gap does. Taken as a number, it joins the nodes that have gaps"
                + " together, and hides their true edges.",
            names,
            remedy));
  }

  /** A long tail has far values too. If more nodes have that, it is the finding. */
  Optional<Finding> outliers(int heavy) {
    List<String> names = names(extremes().filter(Extreme::isOutlier).toList());
    return names.isEmpty() || 2 * names.size() < heavy
        ? Optional.empty()
        : Optional.of(
            remedies.finding(
                Finding.Code.OUTLIERS,
                "one value makes up much of the variance of "
                    + Words.names(names)
                    + ". A row in the wrong unit does that, and joins all nodes that it touches. If"
                    + " it is a mistake, correct it.",
                names,
                remedies.transform(Transform.WINSORIZE)));
  }

  /** Of the nodes whose values are mostly between their extremes. */
  private Stream<Extreme> extremes() {
    Shapes shapes = symptoms.shapes();
    return symptoms
        .varying()
        .filter(
            node ->
                shapes.least().times()[node] + shapes.most().times()[node]
                    < 0.5 * (double) symptoms.count())
        .boxed()
        .flatMap(
            node ->
                Stream.of(shapes.least(), shapes.most())
                    .map(
                        end ->
                            new Extreme(
                                node,
                                end.values()[node],
                                end.times()[node],
                                shapes.of(node),
                                shapes.without(node, end.values()[node], end.times()[node]))))
        .filter(extreme -> extreme.rest.distance(extreme.value) > 5);
  }

  private List<String> names(List<Extreme> found) {
    return found.stream().map(extreme -> nodes.get(extreme.node)).distinct().toList();
  }

  private static String spelled(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
