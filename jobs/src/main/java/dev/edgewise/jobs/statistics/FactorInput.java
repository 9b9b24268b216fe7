package dev.edgewise.jobs.statistics;

import dev.edgewise.factors.FactorModel;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.statistics.layout.ExogenousColumns;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.storage.Checkpoint;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An input without its hidden common drivers, whose loadings it remembers. */
public final class FactorInput implements Input {
  /** The correlations, their eigenvectors, remainders, models and the solvers' own. */
  private static final int MATRICES = 16;

  /** With fewer, threads cost the many small factorisations more than they save. */
  private static final int MANY_NODES = 1000;

  private final Input whole;
  private final @Nullable Integer count;
  private double[][] loadings = new double[0][];

  /** Without a count of factors, it chooses one. */
  public FactorInput(Input whole, @Nullable Integer count) {
    this.whole = whole;
    this.count = count;
  }

  /** For each factor that was removed, its covariance with each node. */
  public double[][] loadings() {
    return loadings;
  }

  @Override
  public Missing missing() {
    return whole.missing();
  }

  @Override
  public double share() {
    return whole.share();
  }

  @Override
  public Refusal lack(String user) {
    return new Refusal(
        "--factors does not apply to "
            + user
            + ". If a column measures the driver, give that to --covariates.");
  }

  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    if (!needs.exogenous().equals(ExogenousColumns.NONE)) {
      throw lack("a model with exogenous inputs");
    }
    SampleMoments all = whole.moments(onDriver(needs), context);
    FactorModel model = model(all, context);
    if (model == null) {
      return all;
    }
    Evidence evidence = all.evidence();
    return new SampleMoments(
        new NodeMoments(all.nodes(), model.remainder(all.moments()), all.named().droppedRows()),
        new Evidence(
            evidence.samples() - model.count(),
            evidence.pairCounts(),
            evidence.inflation(),
            evidence.diagnosis()),
        all.symptoms(),
        all.resampler().map(model::remainder),
        null,
        needs.rows().isEmpty() ? null : without(model, all.rows()));
  }

  @Override
  public SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, Context context)
      throws IOException {
    if (mostCategories > 0) {
      throw lack(needs.rows() + ", whose nodes may be categories");
    }
    missing().checkAmong("--factors with " + needs.rows());
    SampleRows all = whole.rows(onDriver(needs), 0, ranked, context);
    // The method's own scan reports on these rows.
    Context quiet = context.part(context.command(), Checkpoint.none());
    FactorModel model = model(SampleMoments.of(quiet, all, 2), context);
    return model == null ? all : without(model, all);
  }

  private static InputRequirements onDriver(InputRequirements needs) {
    return new InputRequirements(
        needs.rows(), true, true, needs.matrices(), 2, Set.of(), needs.exogenous());
  }

  private static SampleRows without(FactorModel model, SampleRows rows) {
    return rows.with(rows.signals().rewrite(rows.signals().columns().size(), model::remainder));
  }

  /** Null if there is no factor to remove. */
  private @Nullable FactorModel model(SampleMoments signals, Context context) throws IOException {
    context.checkDense(MATRICES, signals.nodes().size(), "leave --factors out.");
    double samples = signals.evidence().effective();
    int most = FactorModel.most(signals.named().varying(), samples);
    int asked = Objects.requireNonNullElse(count, most);
    Refusal.checkRange(
        asked <= most, "--factors", "at most " + most + " for these nodes and samples", asked);
    if (asked == 0) {
      return null;
    }
    Supplier<FactorModel> fit =
        () ->
            count == null
                ? FactorModel.chosen(signals.moments(), samples, most)
                : FactorModel.of(signals.moments(), samples, asked);
    FactorModel model =
        signals.nodes().size() < MANY_NODES
            ? context.stage("factors", fit::get)
            : context.onDriver("factors", fit);
    loadings = model.loadings(signals.moments());
    return model.count() == 0 ? null : model;
  }
}
