package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.coupled.Joint;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.PeriodResults;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.RowGroups;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.TableInput;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Splitting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Solves the periods of a method together. */
final class CoupledPeriods {
  private final OptionValues values;
  private final CouplingOptions options;
  private final CoupledMethod method;
  private final FitContext context;

  /**
   * Splitting converges slowly but each step is cheap, so it has other defaults than the method's
   * own solver.
   */
  CoupledPeriods(Learner learner, FitContext context) {
    values =
        learner
            .values()
            .withDefault("tol", List.of("1e-5"))
            .withDefault("max-iterations", List.of("5000"));
    options = values.bind(CouplingOptions.class);
    method = (CoupledMethod) learner.type().bind(values);
    this.context = context;
  }

  GraphResult fit(TableInput input) throws IOException {
    PeriodOptions cut = values.bind(PeriodOptions.class);
    SolverOptions solver = values.bind(SolverOptions.class);
    Journal journal = context.journal();
    Coupling asked =
        new Coupling(
            options.kind(), Objects.requireNonNullElse(options.eta(), Double.NaN), cut.isOrdered());
    RowGroups groups = cut.divide(input, options.eta() == null, context.base());
    List<NodeMoments> periods =
        usable(
            groups,
            moments(
                groups,
                Division.WHOLE,
                (int) Math.min(Integer.MAX_VALUE, asked.matrices(groups.periods().size()))));
    checkRows(groups.periods(), periods);
    List<Moments> wholes = periods.stream().map(NodeMoments::moments).toList();
    CoupledMethod.Model model = method.couple(periods, context);
    EtaSearch search =
        new EtaSearch(
            context.engine(),
            model,
            wholes,
            asked,
            weighs(wholes),
            context.base().checkpoint().within("eta"));
    List<EtaSearch.Candidate> tried =
        options.eta() != null ? List.of() : search.run(journal, thirds(groups, periods.size()));
    EtaSearch.Candidate chosen =
        tried.stream()
            .min(Comparator.comparingDouble(EtaSearch.Candidate::loss))
            .orElseGet(search::given);
    Joint joint = search.joint(wholes, chosen);
    Splitting.Iterate end =
        journal.stage(
            "solve",
            () ->
                joint.minimise(
                    joint.at(model.start()),
                    solver.stopping(),
                    context.base().checkpoint().within("coupled")));
    solver.judge(end.certificate(), journal);
    resolve(chosen.eta(), solver);
    List<GraphResult> each =
        IntStream.range(0, periods.size())
            .mapToObj(
                t -> {
                  double[] solution = joint.solution(end, t);
                  return model.result(
                      periods.get(t),
                      solution,
                      Math.min(1e-3, 3 * solver.tol()) * Vectors.largest(solution),
                      asked.kind() == Coupling.Kind.SQUARED);
                })
            .toList();
    return new PeriodResults(groups.periods(), each, cut.isOrdered())
        .joined(table -> table)
        .withCertificate(end.certificate())
        .withTables(tried.isEmpty() ? List.of() : List.of(etas(tried, chosen)))
        .withRemark(model.report(chosen.window()))
        .withRemark(
            "coupling: "
                + Words.of(asked.kind())
                + ", eta = "
                + Words.number(chosen.eta())
                + (tried.isEmpty()
                    ? ", as given"
                    : ", chosen on held-out rows among " + tried.size()));
  }

  private void resolve(double eta, SolverOptions solver) {
    Map.of(
            "coupling",
            options.kind(),
            "eta",
            eta,
            "tol",
            solver.tol(),
            "max-iterations",
            solver.maxIterations())
        .forEach(context.journal()::resolved);
  }

  private static Table etas(List<EtaSearch.Candidate> tried, EtaSearch.Candidate chosen) {
    return Table.of("etas", tried.size())
        .number("eta", k -> tried.get(k).eta())
        .number("score", k -> tried.get(k).loss())
        .flag("chosen", k -> tried.get(k).equals(chosen));
  }

  private List<NodeMoments> moments(RowGroups groups, int third, int matrices) throws IOException {
    Statistic<NodeMoments> statistic =
        method.periodStatistic(
            InputRequirements.COVARIANCE.withDense(matrices).withLeastSamples(0));
    return context
        .base()
        .stage("moments", () -> groups.computeEach(statistic, third, context.base()));
  }

  private List<List<NodeMoments>> thirds(RowGroups groups, int periods) throws IOException {
    List<List<NodeMoments>> thirds = new ArrayList<>();
    for (int third = 0; third < Division.THIRDS; third++) {
      thirds.add(moments(groups, third, 0).subList(0, periods));
    }
    return thirds;
  }

  /** Leaves out a short last window that has no sample. */
  private List<NodeMoments> usable(RowGroups groups, List<NodeMoments> periods) {
    int last = periods.size() - 1;
    if (!groups.isShortLastWindow(last) || periods.get(last).moments().count() > 0) {
      return periods;
    }
    context
        .journal()
        .warn(
            "the last window, of "
                + Words.count(groups.periods().get(last).samples(), "row")
                + ", is left out: it has no usable row.");
    return periods.subList(0, last);
  }

  private boolean weighs(List<Moments> wholes) {
    LongSummaryStatistics sizes = wholes.stream().mapToLong(Moments::count).summaryStatistics();
    if (options.weighPeriods() == null
        && options.eta() != null
        && (double) sizes.getMax() > (method.usesDistances() ? 1.2 : 3) * (double) sizes.getMin()) {
      context
          .journal()
          .warn(
              "the periods have from "
                  + sizes.getMin()
                  + " to "
                  + Words.count(sizes.getMax(), "sample")
                  + (method.usesDistances()
                      ? ". Distances sum over them, so a short one gets more edges and"
                      : ", but count alike, so the noise of a short one")
                  + " can look like a break. Consider --weigh-periods true.");
    }
    boolean weighed = Objects.requireNonNullElse(options.weighPeriods(), options.eta() == null);
    context.journal().resolved("weigh-periods", weighed);
    return weighed;
  }

  private void checkRows(List<Period> labels, List<NodeMoments> periods) {
    if (periods.size() < 2) {
      throw new Refusal(
          "the input has one period, so there is nothing to couple. Use shorter periods, or leave"
              + " --coupling and --eta out.");
    }
    for (int t = 0; t < periods.size(); t++) {
      NodeMoments own = periods.get(t);
      if (own.moments().count() == 0 || own.droppedRows() > own.moments().count()) {
        throw new Refusal(
            "the period "
                + Words.quote(labels.get(t).label())
                + " has "
                + Words.count(own.moments().count(), "usable row")
                + ", and "
                + own.droppedRows()
                + " with missing values. Use longer periods, --exclude or --missing mean.");
      }
    }
    if (!method.usesDistances()) {
      CoupledMethod.pooled(periods, false).warnOfConstants(context.journal());
    }
  }
}
