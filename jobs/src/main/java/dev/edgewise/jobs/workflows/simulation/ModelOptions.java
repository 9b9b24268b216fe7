package dev.edgewise.jobs.workflows.simulation;

import dev.edgewise.cascades.Delay;
import dev.edgewise.glm.Family;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.simulation.CascadeModel;
import dev.edgewise.simulation.CausalModel;
import dev.edgewise.simulation.ExcitedModel;
import dev.edgewise.simulation.GaussianModel;
import dev.edgewise.simulation.HeatModel;
import dev.edgewise.simulation.LinkedSeries;
import dev.edgewise.simulation.NonlinearModel;
import dev.edgewise.simulation.PiecewiseModel;
import dev.edgewise.simulation.SemModel;
import dev.edgewise.simulation.SignalModel;
import dev.edgewise.simulation.Timeline;
import dev.edgewise.simulation.VarModel;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** How signals follow from the planted graph, and how that graph changes. */
record ModelOptions(
    @Option(
            name = "model",
            label = "MODEL",
            usual = "gaussian",
            help =
                "gaussian (a graphical model), smooth, filtered or stationary (white noise),"
                    + " nonstationary, heat, nonlinear; the time series var, cgp, nonlinear-var,"
                    + " poisson and bernoulli; sem (with inputs u_NODE) or cascade (events).")
        ModelOptions.Kind kind,
    @Option(
            label = "L",
            range = "[1,100]",
            help = "For var and cgp, the longest lag. Default: 1, or 2 for cgp.")
        @Nullable Integer lags,
    @Option(
            name = "delay",
            label = "FAMILY",
            help =
                "For cascades: exponential, rayleigh, or power-law from 1 up. Default:"
                    + " exponential.")
        Delay.@Nullable Family family,
    @Option(
            label = "T",
            range = "(0,)",
            help = "For cascades, how long each spreads. Default: 3, or 20 for a power law.")
        @Nullable Double horizon,
    @Option(
            label = "T",
            usual = "1",
            range = "[1,10000]",
            help = "How many graphs follow each other.")
        int periods,
    @Option(
            label = "SHARE",
            range = "[0,1]",
            help = "The share of the edges that moves between periods. Default: 0.2.")
        @Nullable Double change,
    @Option(
            label = "K",
            help =
                "Let the graph switch only K times, at even spaces. Default: it drifts in every"
                    + " period.")
        @Nullable Integer breaks,
    @Option(
            name = "polynomial",
            label = "H0,H1,...",
            help =
                "The filter's taps on the adjacency's powers. Default: 1,1,0.5, or a random cubic"
                    + " for stationary.")
        List<Double> taps,
    @Option(
            label = "SD",
            range = "[0,1e100)",
            help =
                "For the smooth and diffused models, the deviation of added white noise. Default:"
                    + " 0.")
        @Nullable Double noise,
    @Option(
            label = "M",
            range = "[1,100]",
            help = "For nonstationary, how many inputs take turns. Default: 3.")
        @Nullable Integer processes,
    @Option(
            name = "tau",
            label = "RATE",
            range = "(0,100]",
            help = "For heat, how long it spreads on a graph of mean degree 1. Default: 1.")
        @Nullable Double rate) {
  /** The families of signals. */
  enum Kind {
    GAUSSIAN,
    SMOOTH,
    FILTERED,
    STATIONARY,
    NONSTATIONARY,
    HEAT,
    NONLINEAR,
    VAR,
    SEM,
    CASCADE,
    CGP,
    NONLINEAR_VAR,
    POISSON,
    BERNOULLI
  }

  /** Refuses what does not apply or is out of range. */
  void check(long samples) {
    Refusal.checkApplies(
        lags == null || kind == Kind.VAR || kind == Kind.CGP, "--lags", "--model var or cgp");
    Refusal.checkApplies(family == null || kind == Kind.CASCADE, "--delay", "--model cascade");
    Refusal.checkApplies(horizon == null || kind == Kind.CASCADE, "--horizon", "--model cascade");
    Refusal.checkApplies(
        periods == 1 || kind != Kind.NONSTATIONARY, "--periods", "other models than nonstationary");
    Refusal.checkRange(
        breaks == null || (breaks >= 0 && breaks < periods),
        "--breaks",
        "from 0 to one less than --periods",
        String.valueOf(breaks));
    Refusal.checkApplies(
        taps.isEmpty() || EnumSet.range(Kind.FILTERED, Kind.NONSTATIONARY).contains(kind),
        "--polynomial",
        "--model filtered, stationary or nonstationary");
    Refusal.checkApplies(
        processes == null || kind == Kind.NONSTATIONARY, "--processes", "--model nonstationary");
    Refusal.checkApplies(rate == null || kind == Kind.HEAT, "--tau", "--model heat");
    Refusal.checkApplies(
        noise == null || EnumSet.range(Kind.SMOOTH, Kind.HEAT).contains(kind),
        "--noise",
        "--model smooth, filtered, stationary, nonstationary or heat");

    Refusal.checkRange(
        taps.isEmpty()
            || (taps.size() <= 40
                && taps.stream().allMatch(tap -> Math.abs(tap) < 1e100)
                && taps.stream().anyMatch(tap -> tap != 0)),
        "--polynomial",
        "up to 40 finite numbers, not all 0",
        taps);
    Refusal.checkApplies(change == null || periods > 1, "--change", "--periods above 1");
    Refusal.checkRange(
        periods >= 1 && periods <= Math.min(samples, 10_000),
        "--periods",
        "from 1 to " + Math.min(samples, 10_000),
        periods);
  }

  SignalModel plant(Run run, Graph planted, long samples, long seed) {
    double moved = periods == 1 ? 0 : resolve(run, "change", change, 0.2);

    boolean directed = kind.compareTo(Kind.VAR) >= 0;
    Timeline timeline =
        Timeline.of(
            planted,
            directed,
            periods,
            Objects.requireNonNullElse(breaks, periods - 1),
            moved,
            samples,
            seed);
    return directed
        ? directed(run, timeline, seed)
        : periods == 1
            ? undirected(run, planted, seed)
            : PiecewiseModel.of(timeline, graph -> undirected(run, graph, seed));
  }

  private SignalModel undirected(Run run, Graph planted, long seed) {
    return switch (kind) {
      case GAUSSIAN -> GaussianModel.on(planted, seed);
      case SMOOTH -> GaussianModel.smooth(planted, resolve(run, "noise", noise, 0.0), seed);
      case FILTERED, STATIONARY, NONSTATIONARY -> {
        List<Double> usual =
            kind == Kind.STATIONARY
                ? DoubleStream.of(GaussianModel.randomCubic(seed)).boxed().toList()
                : List.of(1.0, 1.0, 0.5);
        GaussianModel filtered =
            GaussianModel.filtered(
                planted,
                resolve(run, "polynomial", taps.isEmpty() ? null : taps, usual).stream()
                    .mapToDouble(tap -> tap)
                    .toArray(),
                resolve(run, "noise", noise, 0.0),
                seed);
        yield kind == Kind.NONSTATIONARY
            ? new ExcitedModel(filtered, resolve(run, "processes", processes, 3))
            : filtered;
      }
      case HEAT ->
          HeatModel.on(
              planted, resolve(run, "tau", rate, 1.0), resolve(run, "noise", noise, 0.0), seed);
      default -> new NonlinearModel(planted, seed);
    };
  }

  private SignalModel directed(Run run, Timeline timeline, long seed) {
    return switch (kind) {
      case NONLINEAR_VAR -> new LinkedSeries(timeline, Family.GAUSSIAN, seed);
      case POISSON -> LinkedSeries.counts(timeline, seed);
      case BERNOULLI -> new LinkedSeries(timeline, Family.BERNOULLI, seed);
      case CGP -> CausalModel.on(timeline, resolve(run, "lags", lags, 2), seed);
      case SEM -> SemModel.on(timeline, seed);
      case VAR -> VarModel.on(timeline, resolve(run, "lags", lags, 1), seed);
      default -> {
        Delay delay = new Delay(resolve(run, "delay", family, Delay.Family.EXPONENTIAL), 1);
        double watched =
            resolve(run, "horizon", horizon, delay.family() == Delay.Family.POWER_LAW ? 20.0 : 3.0);

        yield CascadeModel.on(timeline, delay, watched, seed);
      }
    };
  }

  private static <T> T resolve(Run run, String option, @Nullable T given, T usual) {
    T value = given == null ? usual : given;
    run.journal().resolved(option, value);
    return value;
  }
}
