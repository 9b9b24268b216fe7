package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.evaluation.Merit;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.NeedsDisk;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.WarmStart;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.LagOptions;
import dev.edgewise.jobs.statistics.RowsInput;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.workflows.learn.Learner;
import dev.edgewise.jobs.workflows.learn.MethodType;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A method with its defaults, as {@code compare} tries it. */
record Contender(Learner learner) {
  static Stream<Contender> all() {
    return Methods.ALL.stream().filter(type -> type.is(Method.Compared.class)).map(Contender::of);
  }

  static Contender of(MethodType type) {
    OptionValues defaults = OptionValues.defaults(type.schema());
    return new Contender(
        new Learner(
            type,
            ((Method.Compared) type.bind(defaults)).isComparedStandardized()
                ? defaults.with("standardize", "true")
                : defaults));
  }

  String name() {
    return learner.type().name();
  }

  boolean suits(DataProfile data) {
    return ((Method.Compared) learner.type().bind(learner.values())).suits(data);
  }

  /**
   * Fits all rows and each half, and passes on the warnings. A method that refuses the rows has no
   * score.
   */
  Optional<MethodScore> score(RowsInput whole, List<RowsInput> halves, Context context) {
    Journal journal = context.journal();
    try {
      MethodScore score =
          context
              .checkpoint()
              .within(name())
              .recall("score", MethodScore.class, () -> measure(whole, halves, context));
      score.warnings().stream()
          .filter(warning -> !journal.warnings().contains(warning))
          .forEach(warning -> journal.warn(name() + ": " + warning));
      return Optional.of(score);
    } catch (Refusal e) {
      if (NeedsDisk.caused(e)) {
        throw e;
      }
      journal.warn(name() + " is left out: " + e.getMessage());
      return Optional.empty();
    }
  }

  /** The seconds leave out the moments, which the methods share. */
  private MethodScore measure(RowsInput whole, List<RowsInput> halves, Context context) {
    try {
      Context own = context.part(name(), context.checkpoint().within(name()));
      long start = System.nanoTime();
      GraphResult result = fit(whole, own);
      double seconds =
          Math.max(
              0,
              (System.nanoTime() - start) / 1e9
                  - own.journal().stageSeconds().getOrDefault("moments", 0.0));
      double stability = Double.NaN;
      double prediction = Double.NaN;
      try {
        Context quiet = context.part(name(), Checkpoint.none());
        Graph first = fit(halves.get(0), quiet).graph();
        Graph second = fit(halves.get(1), quiet).graph();
        Moments one = moments(halves.get(0), first.directed(), quiet);
        Moments other = moments(halves.get(1), first.directed(), quiet);
        stability = Merit.overlap(first, second);
        prediction =
            (Merit.prediction(first, one, other) + Merit.prediction(second, other, one)) / 2;
      } catch (Refusal e) {
        own.journal().warn("it cannot be fitted to half the rows: " + e.getMessage());
      }
      return new MethodScore(
          name(),
          result.graph(),
          result.certificate().converged(),
          seconds,
          stability,
          prediction,
          own.journal().warnings());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private GraphResult fit(RowsInput rows, Context context) throws IOException {
    return learner.fit(
        rows,
        new FitContext(
            context, learner.values().bind(SelectionOptions.class), WarmStart.Source.NONE, null));
  }

  private static Moments moments(RowsInput rows, boolean lagged, Context context)
      throws IOException {
    return (lagged
            ? rows.series(LagOptions.ONE, false, context).windows()
            : rows.moments(InputRequirements.COVARIANCE, context))
        .moments();
  }
}
