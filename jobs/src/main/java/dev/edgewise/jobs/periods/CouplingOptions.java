package dev.edgewise.jobs.periods;

import dev.edgewise.coupled.Coupling;
import dev.edgewise.coupled.Joint;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.linalg.Packed;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.solving.Splitting;
import dev.edgewise.solving.Stopping;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Solves the periods of a method together, if that is asked for. */
final class CouplingOptions implements Job.Wrapper {
  @Mixin private PeriodOptions periods = new PeriodOptions();

  @Option(
      names = "--coupling",
      paramLabel = "NORM",
      description =
          "Keep the periods' graphs alike: squared for drift, l1 for few changes; for glasso also"
              + " group, max or node. Default: l1 if --eta is given, else none.")
  private Coupling.@Nullable Kind kind;

  @Option(
      names = "--eta",
      paramLabel = "X",
      description =
          "How strongly the periods are coupled. Default: what predicts held-out rows best.")
  private @Nullable Double eta;

  @Option(
      names = "--weigh-periods",
      arity = "1",
      paramLabel = "true|false",
      description =
          "Let each coupled period count by its samples, and not alike. Default: true if eta is"
              + " chosen.")
  private @Nullable Boolean weighed;

  @Override
  public void run(Run run, Job job) throws IOException {
    Coupled method = (Coupled) job;
    Refusal.checkApplies(
        periods.isGiven() || (kind == null && eta == null),
        kind == null ? "--eta" : "--coupling",
        "--period-column or --period-length");
    Refusal.checkRange(
        eta == null || (eta >= 0 && eta <= 1e100), "--eta", "from 0 to 1e100", String.valueOf(eta));
    Refusal.checkApplies(
        kind == null || method.couplings().contains(kind),
        "--coupling " + (kind == null ? "" : Words.of(kind)),
        "glasso");
    Refusal.checkApplies(
        weighed == null || kind != null || eta != null, "--weigh-periods", "--coupling");
    if (eta == null ? kind == null : eta == 0) {
      periods.run(run, job);
    } else {
      couple(run, method);
    }
  }

  private void couple(Run run, Coupled method) throws IOException {
    kind = Objects.requireNonNullElse(kind, Coupling.Kind.L1);
    SolverOptions solver = run.settings().group(SolverOptions.class).orElseThrow();
    solver.defaultTo(run, 1e-5, 5000);
    method.check();
    Coupling asked =
        new Coupling(kind, Objects.requireNonNullElse(eta, Double.NaN), periods.isOrdered());
    Destination destination = periods.claim(run);
    Parts parts = periods.parts(run, destination, eta == null);
    int count = parts.periods().size();
    if (count < 2) {
      throw new Refusal(
          "the input has one period, so there is nothing to couple. Use shorter periods, or leave"
              + " --coupling and --eta out.");
    }
    List<Summary> summaries =
        parts.summaries(Division.WHOLE, (int) Math.min(Integer.MAX_VALUE, asked.matrices(count)));
    List<Moments> wholes = summaries.stream().map(Summary::moments).toList();
    checkRows(run, method, parts.periods(), summaries);
    Coupled.Model model = method.couple(run, summaries);
    EtaSearch search =
        new EtaSearch(run.engine(), model, wholes, asked, weighs(run, method, wholes));
    List<EtaSearch.Candidate> tried = eta != null ? List.of() : search.run(run.journal(), parts);
    EtaSearch.Candidate chosen =
        tried.stream()
            .min(Comparator.comparingDouble(EtaSearch.Candidate::loss))
            .orElseGet(search::given);
    Joint joint = search.joint(wholes, chosen);
    Splitting.Iterate end =
        run.journal()
            .stage("solve", () -> joint.minimise(joint.at(model.start()), solver.stopping()));
    solver.judge(end.certificate(), run.journal());
    run.resolved("eta", chosen.eta());

    Learned learned =
        periods
            .joined(
                parts.periods(),
                IntStream.range(0, count)
                    .mapToObj(
                        t ->
                            model.learned(
                                summaries.get(t),
                                cleared(
                                    joint.solution(end, t),
                                    solver.stopping(),
                                    method.isolatesNoNode()),
                                asked.kind() == Coupling.Kind.SQUARED))
                    .toList(),
                table -> table)
            .withCertificate(end.certificate())
            .withRemark(model.report(chosen.window()))
            .withRemark(
                "coupling: "
                    + Words.of(asked.kind())
                    + ", eta = "
                    + Words.number(chosen.eta())
                    + (tried.isEmpty()
                        ? ", as given"
                        : ", chosen on held-out rows among " + tried.size()));
    PeriodOptions.write(
        run,
        destination,
        summaries.get(0).usualFormat(),
        tried.isEmpty() ? learned : learned.withTable(etas(tried, chosen)));
  }

  private static Table etas(List<EtaSearch.Candidate> tried, EtaSearch.Candidate chosen) {
    return Table.of("etas", tried.size())
        .number("eta", k -> tried.get(k).eta())
        .number("score", k -> tried.get(k).loss())
        .flag("chosen", k -> tried.get(k).equals(chosen));
  }

  /**
   * Entries beside the diagonal that the tolerance cannot tell from 0 are no edges. Where no node
   * is isolated, a far one's weights count on their own scale.
   */
  private static double[] cleared(double[] solution, Stopping stopping, boolean isolatesNone) {
    double floor = Math.min(1e-3, 3 * stopping.tolerance()) * Vectors.largest(solution);
    double[] own =
        Arrays.stream(Packed.matrix(solution))
            .mapToDouble(row -> isolatesNone ? Vectors.largest(row) / 1000 : floor)
            .toArray();
    return Packed.fill(
        own.length,
        (i, j, place) ->
            i == j || Math.abs(solution[place]) > Math.min(floor, Math.min(own[i], own[j]))
                ? solution[place]
                : 0);
  }

  private boolean weighs(Run run, Coupled method, List<Moments> wholes) {
    LongSummaryStatistics sizes = wholes.stream().mapToLong(Moments::count).summaryStatistics();
    if (weighed == null
        && eta != null
        && (double) sizes.getMax() > (method.usesDistances() ? 1.2 : 3) * (double) sizes.getMin()) {
      run.journal()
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
    weighed = Objects.requireNonNullElse(weighed, eta == null);
    return weighed;
  }

  private static void checkRows(
      Run run, Coupled method, List<Period> periods, List<Summary> summaries) {
    for (int t = 0; t < periods.size(); t++) {
      NodeMoments own = summaries.get(t).signals();
      if (own.moments().count() == 0 || own.droppedRows() > own.moments().count()) {
        throw new Refusal(
            "the period "
                + Words.quote(periods.get(t).label())
                + " has "
                + Words.count(own.moments().count(), "usable row")
                + ", and "
                + own.droppedRows()
                + " with missing values. Use longer periods, --exclude or --missing mean.");
      }
    }
    if (!method.usesDistances()) {
      new NodeMoments(summaries.get(0).nodes(), Coupled.pooled(summaries, false), 0)
          .warnOfConstants(run.journal());
    }
  }
}
