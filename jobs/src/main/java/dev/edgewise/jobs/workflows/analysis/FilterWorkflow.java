package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.signals.SignalTable;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.spectral.Fourier;
import dev.edgewise.spectral.Operator;
import dev.edgewise.spectral.SeriesFilters;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A graph filter, applied to each signal on the executors. */
@Command(
    name = "filter",
    help =
        "Filter each signal: a low, band or high pass, heat diffusion, or a polynomial in the"
            + " shift.",
    examples = "--graph result --input signals.csv --output low --low-pass 40 --by frequency")
public record FilterWorkflow(
    @Group GraphOptions graph,
    @Group GraphSignals input,
    @Option(
            name = "low-pass",
            label = "A",
            range = "[0,)",
            settles = "the filter",
            help = "Keep the frequencies up to A.")
        @Nullable Double low,
    @Option(
            name = "band-pass",
            label = "A,B",
            range = "[0,)",
            settles = "the filter",
            help = "Keep those after A and up to B.")
        List<Double> band,
    @Option(
            name = "high-pass",
            label = "B",
            range = "[0,)",
            settles = "the filter",
            help = "Keep those after B.")
        @Nullable Double high,
    @Option(
            name = "heat",
            label = "TAU",
            range = "[0,)",
            settles = "the filter",
            help = "Diffuse for this long: exp(-TAU L).")
        @Nullable Double tau,
    @Option(
            name = "polynomial",
            label = "H0,H1,...",
            settles = "the filter",
            help = "H0 x + H1 S x + H2 S^2 x and so on.")
        List<Double> taps,
    @Option(
            name = "by",
            label = "UNIT",
            help =
                "Whether a pass's cutoffs are sizes of an eigenvalue, or count frequency from 1."
                    + " Default: eigenvalue.")
        FilterWorkflow.@Nullable Unit unit,
    @Option(
            label = "METHOD",
            usual = "auto",
            help =
                "exact, by eigendecomposition, or chebyshev, for any size; auto is exact up to"
                    + " 4,000 nodes.")
        FilterWorkflow.Method method,
    @Option(
            label = "K",
            usual = "200",
            range = "[2,100000]",
            help = "The number of terms of a Chebyshev pass. More make its edges sharper.")
        int order)
    implements Workflow {

  /** Up to so many nodes the default is the eigendecomposition, which then takes seconds. */
  private static final int MOST_EXACT = 4000;

  /** What a cutoff is. */
  enum Unit {
    EIGENVALUE,
    FREQUENCY
  }

  /** How a filter is applied. */
  enum Method {
    AUTO,
    EXACT,
    CHEBYSHEV
  }

  @Override
  public void run(Run run) throws IOException {
    double[] cutoffs = check();
    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    Shift shift = graph.shift(run, known);
    GraphSignals.Matched signals = input.open(run, known);
    Operator filter =
        taps.isEmpty()
            ? spectral(run, shift, cutoffs)
            : Operator.polynomial(taps.stream().mapToDouble(tap -> tap).toArray(), shift.matrix());
    Map<String, Object> facts =
        graph.write(
            run,
            destination,
            known,
            folder -> {
              SignalTable.Totals totals =
                  signals.write(run, folder, "signals", known.nodes(), filter);
              return new TreeMap<>(
                  Map.of("samples", totals.rows(), "relative_change", totals.relativeChange()));
            });
    if (facts.get("relative_change") instanceof Double change) {
      run.say("the signals changed by " + Words.number(change) + " of their norm");
    }
    graph.finish(run);
  }

  static void warnIfSplit(Run run, Fourier fourier, int count) {
    if (fourier.splitsAt(count)) {
      run.journal()
          .warn(
              "frequencies "
                  + count
                  + " and "
                  + (count + 1)
                  + " have equal or conjugate eigenvalues, so a cut between them is arbitrary. Move"
                  + " it.");
    }
  }

  /** Refuses bad options, and returns a pass's cutoffs. */
  private double[] check() {
    double[] cutoffs =
        Stream.concat(Stream.of(low, high).filter(Objects::nonNull), band.stream())
            .mapToDouble(value -> value)
            .toArray();
    if (cutoffs.length == 0 && tau == null && taps.isEmpty()) {
      throw new Refusal(
          "no filter is named. Give one of --low-pass, --band-pass, --high-pass, --heat and"
              + " --polynomial.");
    }
    Refusal.checkRange(
        band.isEmpty() || band.size() == 2,
        "--band-pass",
        "two cutoffs with a comma between",
        band);
    Refusal.checkRange(
        Arrays.stream(cutoffs)
            .allMatch(cutoff -> unit != Unit.FREQUENCY || cutoff == Math.rint(cutoff)),
        "a cutoff",
        "whole if it counts frequencies",
        Arrays.toString(cutoffs));

    Refusal.checkRange(
        taps.stream().allMatch(Double::isFinite), "--polynomial", "finite numbers", taps);

    Refusal.checkApplies(unit == null || cutoffs.length > 0, "--by", "a low, band or high pass");
    Refusal.checkApplies(method == Method.AUTO || taps.isEmpty(), "--method", "a pass or --heat");
    return cutoffs;
  }

  private Operator spectral(Run run, Shift shift, double[] cutoffs) throws IOException {
    if (tau != null && shift.kind() == Shift.Kind.ADJACENCY) {
      throw new Refusal("--heat diffuses by a Laplacian. Add --shift laplacian or normalized.");
    }
    boolean needsBasis = shift.directed() || unit == Unit.FREQUENCY;
    if (method == Method.CHEBYSHEV && needsBasis) {
      throw new Refusal(
          "--method chebyshev needs an undirected graph, and cutoffs by eigenvalue. Leave it out.");
    }
    Method used =
        method != Method.AUTO
            ? method
            : needsBasis || shift.nodes() <= MOST_EXACT ? Method.EXACT : Method.CHEBYSHEV;
    run.journal().resolved("method", used);
    if (used == Method.CHEBYSHEV) {
      return series(run, shift, cutoffs);
    }
    Fourier fourier =
        GraphOptions.fourier(
            run,
            shift,
            "use --polynomial, or on an undirected graph --method chebyshev with cutoffs by"
                + " eigenvalue.");
    if (tau != null) {
      return fourier.heat(tau);
    }
    int[] counts =
        Arrays.stream(cutoffs)
            .mapToInt(
                cutoff ->
                    unit == Unit.FREQUENCY
                        ? (int) Math.min(cutoff, fourier.size())
                        : fourier.countUpTo(cutoff))
            .sorted()
            .toArray();
    Arrays.stream(counts).forEach(count -> warnIfSplit(run, fourier, count));
    int from = low != null ? 0 : counts[0];
    int to = high != null ? fourier.size() : counts[counts.length - 1];
    if (to - from == 0 || to - from == fourier.size()) {
      run.journal()
          .warn(
              "the filter keeps "
                  + (to == from ? "no" : "every")
                  + " frequency. The eigenvalues' sizes run from "
                  + Words.number(fourier.magnitude(0))
                  + " to "
                  + Words.number(fourier.magnitude(fourier.size() - 1))
                  + "; --by frequency counts them.");
    } else {
      run.journal()
          .notice(
              "the filter keeps the frequencies "
                  + (from + 1)
                  + " to "
                  + to
                  + " of "
                  + fourier.size()
                  + ".");
    }
    return fourier.pass(from, to);
  }

  private Operator series(Run run, Shift shift, double[] cutoffs) {
    SeriesFilters filters = new SeriesFilters(shift);
    if (tau != null) {
      try {
        return filters.heat(tau);
      } catch (IllegalArgumentException e) {
        throw new Refusal(
            "--heat "
                + tau
                + " is too long for a Chebyshev series on this graph. Shorten it, or use --shift"
                + " normalized.",
            e);
      }
    }
    run.journal()
        .notice(
            "a Chebyshev series of order "
                + order
                + " stands in for the ideal pass. Its edges are soft within "
                + Words.number(filters.softness(order))
                + " of a cutoff.");
    double[] sizes = Arrays.stream(cutoffs).sorted().toArray();
    boolean keepsSmall = (shift.kind() == Shift.Kind.ADJACENCY ? high : low) != null;
    return filters.pass(
        keepsSmall ? -1 : sizes[0],
        keepsSmall || sizes.length == 2 ? sizes[sizes.length - 1] : Double.MAX_VALUE,
        order);
  }
}
