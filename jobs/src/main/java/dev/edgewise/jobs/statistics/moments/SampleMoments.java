package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Prepared;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.linalg.Backend;
import dev.edgewise.moments.Compositions;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.PairwiseDeletion;
import dev.edgewise.moments.Repair;
import dev.edgewise.pairs.Pairs;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The moments of some signals, with what else a method may need of them.
 *
 * @param named with the names of the nodes, which are their first variables
 * @param symptoms what else the scan noted
 * @param spread if given, where the moments are; {@code named} then has only their diagonal
 * @param summed the rows behind them, if they are at hand
 */
public record SampleMoments(
    NodeMoments named,
    Evidence evidence,
    Symptoms symptoms,
    Resampler resampler,
    @Nullable DistributedMoments spread,
    @Nullable SampleRows summed) {
  /** Of moments that came without their rows. */
  public static SampleMoments of(NodeMoments named) {
    return of(named, Resampler.NONE, null);
  }

  /** Of samples that are not rows of a table. */
  public static SampleMoments of(
      NodeMoments named, Resampler resampler, @Nullable DistributedMoments spread) {
    return new SampleMoments(
        named,
        Evidence.of(named.moments().centre().weight(), 1),
        Symptoms.NONE,
        resampler,
        spread,
        null);
  }

  /** Finds the sums of some rows that were made before, or else makes them. */
  @FunctionalInterface
  public interface Memory {
    MomentsPass.Sums recall(SampleRows rows, Supplier<MomentsPass.Sums> work) throws IOException;
  }

  /**
   * Sums rows, under the policy for their gaps. With no least number of samples, they are a part of
   * more.
   */
  public static SampleMoments of(Context context, SampleRows rows, int leastSamples)
      throws IOException {
    return of(context, rows, leastSamples, (summed, work) -> work.get());
  }

  public static SampleMoments of(Context context, SampleRows rows, int leastSamples, Memory memory)
      throws IOException {
    Journal journal = context.journal();
    Signals given = rows.signals();
    Missing missing = rows.missing();
    List<String> nodes = given.names();
    Summable summable = Summable.of(rows, context);
    Signals summed = summable.signals();
    PairwiseDeletion pairwise = summable.pairwise();
    Examination examination = summable.examination();
    int width = summable.width();
    Plan plan = summable.plan();
    Partitions<MomentsPass.Sums> pieces =
        plan.spread() ? MomentsPass.stored(summed, width, plan, examination) : null;
    MomentsPass.Sums sums =
        journal.stage(
            "moments",
            () ->
                pieces == null
                    ? memory.recall(
                        rows.with(summed, plan),
                        () -> MomentsPass.run(summed, width, plan, examination))
                    : MomentsPass.margins(pieces, width / layers(rows), plan));
    if (!missing.keepsRows()) {
      sums.gaps().report(given.columns(), journal, leastSamples > 0);
    }
    PairwiseDeletion.Result result =
        pairwise == null
            ? new PairwiseDeletion.Result(sums.moments(), new double[0][])
            : pairwise.finish(sums.moments());
    NodeMoments named =
        new NodeMoments(
            nodes,
            restored(result.moments(), rows.how()),
            missing.keepsRows() ? 0 : sums.gaps().dropped());
    named.checkUsable(leastSamples);
    rows.warnIfMatrix(journal, result.moments().count());
    Symptoms symptoms = summable.symptoms().then(sums.symptoms());
    Diagnosis diagnosis = rows.diagnosis(symptoms);
    diagnosis.report(journal);
    Prepared how = rows.how();
    Resampler resampler =
        new RowResampler(summed, width, plan, sums.starts(), pairwise, rows.inTime());
    return new SampleMoments(
        named,
        Evidence.of(
            result.moments().centre().weight() - (double) how.lost(), result.counts(), diagnosis),
        symptoms,
        isCentred(how) ? resampler.map(SampleMoments::uncentred) : resampler,
        distributed(rows, pieces, sums.moments()),
        pairwise == null ? rows.complete(summed) : null);
  }

  /**
   * Sums those rows that are complete, of which the others have been reported, as has any
   * diagnosis.
   */
  public static SampleMoments ofComplete(Context context, SampleRows rows, double inflation)
      throws IOException {
    Signals signals = rows.signals();
    int width = signals.columns().size();
    Plan plan = rows.plan();
    Partitions<MomentsPass.Sums> pieces =
        plan.spread() ? MomentsPass.stored(signals, width, plan, Examination.NONE) : null;
    MomentsPass.Sums sums =
        context.stage(
            "moments",
            () ->
                pieces == null
                    ? MomentsPass.run(signals, width, plan)
                    : MomentsPass.margins(pieces, width / layers(rows), plan));
    // Features of the nodes are no log-ratios any more.
    Moments moments =
        width == rows.how().nodes() ? restored(sums.moments(), rows.how()) : sums.moments();
    return new SampleMoments(
        new NodeMoments(signals.names(), moments, sums.gaps().dropped()),
        Evidence.of(sums.moments().centre().weight() - (double) rows.how().lost(), inflation),
        Symptoms.NONE,
        new RowResampler(signals, width, plan, sums.starts(), null, rows.inTime()),
        distributed(rows, pieces, sums.moments()),
        rows);
  }

  private static @Nullable DistributedMoments distributed(
      SampleRows rows, @Nullable Partitions<MomentsPass.Sums> pieces, Moments margins) {
    return pieces == null
        ? null
        : new DistributedMoments(
            rows.signals().engine(),
            rows.plan().shape(),
            pieces.map((index, piece) -> piece.moments()),
            Moments.empty(margins.size()),
            margins,
            layers(rows));
  }

  /** How many variables each node has in a window. */
  private static int layers(SampleRows rows) {
    return rows.inTime() ? rows.signals().columns().size() / rows.how().nodes() : 1;
  }

  /** The same, with what an earlier scan found of their rows. */
  public SampleMoments with(Evidence other) {
    return new SampleMoments(named, other, symptoms, resampler, spread, summed);
  }

  public SampleMoments with(Symptoms noted) {
    return new SampleMoments(named, evidence, noted, resampler, spread, summed);
  }

  public double samples() {
    return evidence.samples();
  }

  public double[][] pairCounts() {
    return evidence.pairCounts();
  }

  private static boolean isCentred(Prepared how) {
    return !how.inTime() && how.options().transforms().has(Transform.CLR);
  }

  private static Moments uncentred(Moments centred) {
    return centred.count() == 0 ? centred : Repair.of(Compositions.uncentred(centred)).moments();
  }

  /** Log-ratios lose the bias of their centring, and weighted rows count as so many. */
  private static Moments restored(Moments sums, Prepared how) {
    Moments own = isCentred(how) ? uncentred(sums) : sums;
    return how.options().weightColumn() == null
        ? own
        : new Moments(Math.round(own.centre().weight()), own.centre(), own.scatter());
  }

  /** The same, of which only the first variables are nodes. */
  public SampleMoments namedAs(List<String> nodes) {
    return new SampleMoments(
        new NodeMoments(nodes, moments(), named.droppedRows()),
        evidence,
        symptoms,
        resampler,
        spread,
        summed);
  }

  /** Those of some variables, of which the first are these nodes, and each node has so many. */
  public SampleMoments select(List<String> nodes, int[] variables, int layers) {
    if (Arrays.equals(variables, IntStream.range(0, moments().size()).toArray())) {
      return namedAs(nodes);
    }
    return new SampleMoments(
        new NodeMoments(nodes, moments().select(variables), named.droppedRows()),
        Evidence.of(samples(), evidence.inflation()),
        Symptoms.NONE,
        resampler.select(variables),
        spread == null ? null : spread.select(variables, layers),
        null);
  }

  /** The correlations if {@code standardize}, else the covariances, under any plan. */
  public Pairs pairs(Context context, boolean standardize) throws IOException {
    DistributedMoments held = spread;
    return held == null
        ? Pairs.of(moments().gram(standardize))
        : context.stage("panels", () -> held.gram(standardize)).pairs();
  }

  /** The rows that were summed, for a command that said it needs them. */
  public SampleRows rows() {
    return Objects.requireNonNull(summed);
  }

  public List<String> nodes() {
    return named.nodes();
  }

  public Moments moments() {
    return named.moments();
  }

  /**
   * The same with a semidefinite covariance, and a warning if that took a repair.
   *
   * @param mostRepaired how far below zero an eigenvalue of the correlations may be, before it is
   *     refused
   */
  public SampleMoments semidefinite(Journal journal, double mostRepaired) {
    Moments given = pairCounts().length == 0 ? moments() : tempered(journal);
    Repair repair = Backend.get().onAllCores(() -> Repair.of(given));
    SampleMoments repaired =
        new SampleMoments(
            new NodeMoments(nodes(), repair.moments(), named.droppedRows()),
            new Evidence(
                repair.moments().centre().weight(),
                pairCounts(),
                evidence.inflation(),
                evidence.diagnosis()),
            symptoms,
            resampler,
            null,
            summed);
    if (repair.lowest() == 0) {
      return repaired;
    }
    String finding =
        "is not positive semidefinite: as correlations it has the eigenvalue "
            + Words.number(repair.lowest())
            + ", mainly from "
            + Words.names(Arrays.stream(repair.culprits()).limit(3).mapToObj(nodes()::get).toList())
            + ".";
    if (repair.lowest() < -mostRepaired) {
      throw new Refusal(
          "the matrix "
              + finding
              + " No signals have such a covariance. It comes from pairwise deletion, rounding,"
              + " thresholding or editing. Give the signals or the exact matrix, or add --missing"
              + " pairwise to have it repaired.");
    }
    journal.warn(
        "the covariance "
            + finding
            + " Pairwise deletion or rounding does that. It is repaired by changing the sign of its"
            + " negative eigenvalues.");
    return repaired;
  }

  private Moments tempered(Journal journal) {
    PairwiseDeletion.Result result = new PairwiseDeletion.Result(moments(), pairCounts());
    List<String> scarce =
        IntStream.range(0, pairCounts().length)
            .boxed()
            .flatMap(
                i ->
                    IntStream.range(0, i)
                        .filter(j -> result.isScarce(i, j))
                        .mapToObj(
                            j ->
                                Words.quote(nodes().get(j))
                                    + " with "
                                    + Words.quote(nodes().get(i))))
            .limit(3)
            .toList();
    if (!scarce.isEmpty()) {
      journal.warn(
          "some pairs share under half as many rows as the average, such as "
              + Words.list(scarce)
              + ". Their correlations are shrunk, since they are noisier. Consider --exclude.");
    }
    return result.tempered();
  }
}
