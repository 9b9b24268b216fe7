package dev.edgewise.jobs.statistics.diagnosis;

import dev.edgewise.diagnosis.Dependence;
import dev.edgewise.diagnosis.Inflation;
import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.RowOptions;
import java.util.Arrays;
import java.util.List;

/** What the symptoms of some rows mean: how much evidence they hold, and their {@link Findings}. */
public final class Diagnosis {
  /** A test needs a few samples, however little they are worth. */
  private static final int LEAST_WORTH = 5;

  /**
   * One penalty serves all pairs, and is not set by this share of the worst. The findings name
   * their nodes.
   */
  private static final double SPARED = 0.15;

  /** With more nodes, all pairs are tested as the worst. */
  private static final int MOST_PAIRED = 3000;

  private final Symptoms symptoms;
  private final List<String> nodes;
  private final boolean series;
  private final Remedies remedies;
  private final Dependence dependence;
  private final Inflation inflation;
  private final Inflation usual;
  private final double rows;

  /** With {@code series}, the method models the rows' dependence on their past itself. */
  public Diagnosis(Symptoms symptoms, List<String> nodes, boolean series, Remedies remedies) {
    this.symptoms = symptoms;
    this.nodes = nodes;
    this.series = series;
    this.remedies = remedies;
    dependence = new Dependence(symptoms);
    inflation = Inflation.of(symptoms, dependence, 0);
    usual = inflation.all() == 1 ? inflation : Inflation.of(symptoms, dependence, SPARED);
    rows = (double) symptoms.count();
  }

  /** How many rows hold the evidence of one, for a method that relies on the covariance. */
  public double inflation() {
    return overall(usual);
  }

  /** The same for the worst pairs. */
  public double worstInflation() {
    return overall(inflation);
  }

  /** The lower triangle of that for each pair; empty if {@link #worstInflation} serves all. */
  public double[][] pairInflations() {
    return series || worstInflation() == 1 || nodes.size() > MOST_PAIRED
        ? new double[0][]
        : Arrays.stream(usual.byPair(symptoms, dependence, !remedies.isWeighted()))
            .map(row -> Arrays.stream(row).map(this::allowed).toArray())
            .toArray(double[][]::new);
  }

  /** The same for a method that models the nodes' shapes itself. */
  public double inflationOfRows() {
    return allowed(ofRows(usual));
  }

  /** Warns of each finding, and says what the rows are worth. */
  public void report(Journal journal) {
    new Findings(symptoms, nodes, series, remedies, dependence, inflation)
        .all()
        .forEach(journal::find);
    boolean modelsShapes = journal.tolerates(Finding.Code.RARE_VALUES);
    double factor = modelsShapes ? inflationOfRows() : inflation();
    if (factor > 1) {
      journal.notice(
          "the "
              + Words.count(symptoms.count(), "row")
              + " hold the evidence of about "
              + Words.count(Math.round(rows / factor), "independent Gaussian one")
              + ". Tests and automatic penalties allow for that, unless --assume independent"
              + " is given.");
    } else if (worstInflation() > 1 && !modelsShapes) {
      journal.notice(
          "some pairs have less evidence than independent Gaussian rows would give. Their tests"
              + " allow for that, unless --assume independent is given.");
    }
  }

  private double overall(Inflation causes) {
    return allowed(ofRows(causes) * Math.max(causes.loud(), causes.shape()));
  }

  private double ofRows(Inflation causes) {
    return remedies.isWeighted() ? 1 : series ? causes.repeated() : causes.ofRows();
  }

  private double allowed(double factor) {
    return remedies.options().assume() == RowOptions.Assumption.INDEPENDENT || !(factor > 1)
        ? 1
        : Math.min(factor, rows / LEAST_WORTH);
  }
}
