package dev.edgewise.jobs.statistics.diagnosis;

import dev.edgewise.diagnosis.Dependence;
import dev.edgewise.diagnosis.Inflation;
import dev.edgewise.diagnosis.Shape;
import dev.edgewise.diagnosis.Shapes;
import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Transform;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Names the faults that the symptoms of some rows show.
 *
 * <p>One fault causes the symptoms of others: a row in the wrong unit gives heavy tails, and a
 * trend gives a common driver. So only causes are named, in the order in which their remedies
 * should be applied. The rest shows once those are mended.
 *
 * @param series whether the method models the rows' dependence on their past itself
 * @param inflation that of the worst pairs
 */
record Findings(
    Symptoms symptoms,
    List<String> nodes,
    boolean series,
    Remedies remedies,
    Dependence dependence,
    Inflation inflation) {

  List<Finding> all() {
    if (rows() < Inflation.LEAST_ROWS) {
      return List.of();
    }
    Strays strays = new Strays(symptoms, nodes, remedies);
    Optional<Finding> grave =
        strays
            .codes()
            .or(this::randomWalks)
            .or(this::shares)
            .or(() -> strays.outliers(heavy().length));
    if (grave.isPresent()) {
      return List.of(grave.get());
    }
    Optional<Finding> memory = segmentMeans().or(this::seasons).or(this::memory).or(this::repeats);
    return Stream.of(heavyTails().or(this::loudRows), rareValues(), memory.or(this::driver))
        .flatMap(Optional::stream)
        .toList();
  }

  private Optional<Finding> randomWalks() {
    int[] walks = dependence.wandering();
    boolean found =
        !remedies.isWeighted()
            && walks.length >= Math.max(2, symptoms.varying().count() / 2.0)
            && dependence.trending().length == 0;
    Shapes shapes = symptoms.shapes();
    boolean growing =
        symptoms.varying().allMatch(node -> shapes.least().values()[node] > 0)
            && 2
                    * Arrays.stream(walks)
                        .filter(
                            node ->
                                shapes.most().values()[node] > 2 * shapes.least().values()[node])
                        .count()
                > walks.length;
    return finding(
        found,
        Finding.Code.RANDOM_WALK,
        walks,
        " wander like random walks, as prices do. Any two such series seem related, so most edges"
            + " are false.",
        unlessBinary(remedies.transform(growing ? Transform.LOG_DIFF : Transform.DIFF)));
  }

  /** Shares of a fixed total, or large counts that all rise and fall with theirs. */
  private Optional<Finding> shares() {
    Shapes shapes = symptoms.shapes();
    int[] all = symptoms.varying().toArray();
    if (all.length < 5
        || !remedies.untouched()
        || IntStream.range(0, nodes.size()).anyMatch(node -> shapes.least().values()[node] < 0)
        || isBinary()) {
      return Optional.empty();
    }
    Shape total = symptoms.total().of(0);
    double[] correlations = symptoms.correlations();
    boolean fixed =
        total.variance()
                < 0.01 * Arrays.stream(all).mapToDouble(node -> shapes.of(node).variance()).sum()
            && total.variance() < 1e-4 * total.mean() * total.mean();
    boolean varying =
        symptoms.isWhole()
            && correlations.length >= 10
            && total.mean() > 500
            && total.variance() > 0.04 * total.mean() * total.mean()
            && correlations[correlations.length / 4] > 0.03
            && Inflation.median(correlations) > 0.05 + 1.5 / Math.sqrt(rows() / inflation.ofRows());
    return finding(
        fixed || varying,
        Finding.Code.COMPOSITIONAL,
        all,
        fixed
            ? " are shares of a fixed total. When one rises the others must fall, which gives false"
                + " negative edges."
            : " look like counts out of a total that varies, as in sequencing. They all rise with"
                + " it, which joins every pair.",
        remedies.transform(Transform.CLR));
  }

  private Optional<Finding> heavyTails() {
    int[] heavy = heavy();
    return finding(
        heavy.length >= 2
            && (inflation.shape() > 1 || 4L * heavy.length >= symptoms.varying().count()),
        Finding.Code.HEAVY_TAILS,
        heavy,
        " are skewed or heavy-tailed. A few rows then decide each edge, so some are chance and true"
            + " ones are missed.",
        remedies.transform(Transform.RANK));
  }

  private Optional<Finding> loudRows() {
    return finding(
        inflation.loud() > 1,
        Finding.Code.LOUD_ROWS,
        symptoms.varying().toArray(),
        " are far from their means in the same rows, as on a market's loud days. Those rows"
            + " outweigh the rest, so chance edges look strong.",
        unlessBinary(remedies.transform(Transform.RANK)));
  }

  private Optional<Finding> rareValues() {
    int[] rare =
        symptoms
            .varying()
            .filter(node -> isSparse(node) && rows() - commonest(node) < 30)
            .toArray();
    return finding(
        rare.length >= 2 && inflation.shape() > 1,
        Finding.Code.RARE_VALUES,
        rare,
        " have one value in all but a few rows. One or two coincidences then make a strong edge."
            + " Doubt their edges, or leave them out with --exclude.",
        List.of());
  }

  private Optional<Finding> segmentMeans() {
    int[] shifted = dependence.shifted();
    // In a series, one node's levels already pass for its memory.
    return inflation.clustered() > 1 || (series && shifted.length > 0)
        ? Optional.of(
            remedies.finding(
                Finding.Code.SEGMENT_MEANS,
                "each "
                    + Words.quote(remedies.groups())
                    + " has different mean levels of "
                    + subject(shifted)
                    + ". Nodes whose levels happen to go together get false edges.",
                names(shifted),
                unlessBinary(remedies.segmentMeans())))
        : Optional.empty();
  }

  private Optional<Finding> seasons() {
    int season = dependence.season(remedies.options().segmentColumn() != null);
    List<String> step = remedies.transform(Transform.DESEASON);
    return finding(
        season > 0 && !step.isEmpty() && !remedies.isWeighted(),
        Finding.Code.SEASONS,
        dependence.remembering(),
        " rise and fall every "
            + season
            + " rows. Nodes with the same season are joined, whether or not they act on each"
            + " other.",
        unlessBinary(
            Stream.concat(step.stream(), Stream.of("--season", String.valueOf(season))).toList()));
  }

  private Optional<Finding> memory() {
    int[] trending = dependence.trending();
    boolean found = inflation.serial() > 1 && !remedies.isWeighted();
    return trending.length > 0
        ? finding(
            found,
            Finding.Code.TREND,
            trending,
            " rise or fall steadily along the rows, which joins them all.",
            unlessBinary(remedies.transform(Transform.DETREND)))
        : finding(
            found && !series,
            Finding.Code.AUTOCORRELATION,
            dependence.remembering(),
            " depend on the rows before, through inertia, seasons, or rows that are sorted by"
                + " condition. Chance then gives large correlations, and so false edges. If a"
                + " column has the condition, give it to --covariates.",
            unlessBinary(remedies.transform(Transform.PREWHITEN)));
  }

  private Optional<Finding> repeats() {
    return finding(
        inflation.repeated() > 1 && !remedies.isWeighted(),
        Finding.Code.REPEATED_ROWS,
        symptoms.varying().toArray(),
        " have rows that come "
            + Words.number(inflation.repeated())
            + " times on average. A copy is no new evidence, so chance edges look sure. Remove the"
            + " copies, unless they are meant.",
        List.of());
  }

  /** In a sparse graph most pairs are far apart, and hardly correlated. */
  private Optional<Finding> driver() {
    double[] correlations = symptoms.correlations();
    double typical = Inflation.median(Arrays.stream(correlations).map(Math::abs).toArray());
    // Among few nodes, a sparse graph itself correlates many of the pairs.
    double usual = Math.max(0.07, Math.min(0.15, 4.0 / nodes.size()));
    if (series
        || correlations.length < 20
        || !(typical > usual + 1.2 / Math.sqrt(rows() / inflation.all()))) {
      return Optional.empty();
    }
    // This remedy needs no rows, and so holds for stored moments too.
    return Optional.of(
        new Finding(
            Finding.Code.COMMON_DRIVER,
            "the nodes are nearly all correlated, typically by "
                + Words.number(typical)
                + ". Something outside them, such as a market or a batch, may drive them all, which"
                + " adds false edges. If a column measures it, give that to --covariates.",
            names(symptoms.varying().toArray()),
            unlessBinary(List.of("--factors", "auto"))));
  }

  private int[] heavy() {
    return symptoms
        .varying()
        .filter(
            node -> {
              Shape shape = symptoms.shapes().of(node);
              return !isSparse(node)
                  && !symptoms.shapes().isBinary(node)
                  && (shape.kurtosis() > 7 + 20 / Math.sqrt(rows())
                      || Math.abs(shape.skewness()) > 1.5 + 5 / Math.sqrt(rows()));
            })
        .toArray();
  }

  private boolean isSparse(int node) {
    return commonest(node) > 0.8 * rows();
  }

  /** How often the commoner of a node's extremes comes. */
  private double commonest(int node) {
    return Math.max(
        symptoms.shapes().least().times()[node], symptoms.shapes().most().times()[node]);
  }

  private boolean isBinary() {
    return 2 * symptoms.varying().filter(symptoms.shapes()::isBinary).count()
        > symptoms.varying().count();
  }

  /** A model of two values cannot take them once they are transformed. */
  private List<String> unlessBinary(List<String> remedy) {
    return isBinary() ? List.of() : remedy;
  }

  private double rows() {
    return (double) symptoms.count();
  }

  /** The message begins with the nodes. */
  private Optional<Finding> finding(
      boolean found, Finding.Code code, int[] variables, String rest, List<String> remedy) {
    return found
        ? Optional.of(remedies.finding(code, subject(variables) + rest, names(variables), remedy))
        : Optional.empty();
  }

  private String subject(int[] variables) {
    return variables.length == 0 || variables.length == symptoms.varying().count()
        ? "the nodes"
        : Words.names(names(variables));
  }

  private List<String> names(int[] variables) {
    return Arrays.stream(variables).mapToObj(nodes::get).toList();
  }
}
