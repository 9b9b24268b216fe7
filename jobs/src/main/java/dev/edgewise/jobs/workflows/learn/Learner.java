package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.statistics.EventInput;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.TableInput;
import dev.edgewise.jobs.statistics.events.EventOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import java.io.IOException;

/** A method with its options, which learns a graph from any input. */
public record Learner(MethodType type, OptionValues values) {
  /** Refuses options that do not go together, before any work. */
  public Learner {
    String obstacle = type.bind(values).obstacleToCrossValidation();
    SelectionOptions selection = values.bind(SelectionOptions.class);
    Refusal.checkRange(
        type.is(Method.OnSeries.class) || !Integer.valueOf(1).equals(selection.folds()),
        "--folds",
        "from 2 to 100",
        1);
    if (selection.select() == SelectionOptions.Rule.EBIC && !type.is(Method.Penalized.class)) {
      throw new Refusal(
          "--select ebic applies only to the methods that have a --lambda. Use cv or stars.");
    }
    if (selection.select() == SelectionOptions.Rule.CV && !obstacle.isEmpty()) {
      throw new Refusal(
          "--select cv does not apply to '"
              + type.name()
              + "' here, since "
              + obstacle
              + ". Use --select stars.");
    }
    values.find(EventOptions.class);
    values.find(PeriodOptions.class).ifPresent(periods -> periods.check(values));
    values
        .find(CouplingOptions.class)
        .ifPresent(
            coupling ->
                coupling.check(
                    values.bind(PeriodOptions.class),
                    selection,
                    (CoupledMethod) type.bind(values)));
  }

  /** Learns from what {@code --input} names: one graph, or one for each period. */
  public GraphResult learn(FitContext context) throws IOException {
    ResamplingNeeds resampling = context.selection().needs();
    if (type.is(Method.OnEvents.class)) {
      return fit(new EventInput(values.bind(EventOptions.class), resampling), context);
    }
    Input input =
        Inputs.signals(
            values.bind(SignalOptions.class),
            values.find(Inputs.MatrixOptions.class).map(Inputs.MatrixOptions::samples).orElse(null),
            resampling,
            context.base());
    PeriodOptions periods = values.bind(PeriodOptions.class);
    if (!periods.isGiven()) {
      return fit(input, context);
    }
    if (!(input instanceof TableInput table)) {
      throw input.lack(periods.flag());
    }
    return values.find(CouplingOptions.class).filter(CouplingOptions::couples).isPresent()
        ? new CoupledPeriods(this, context).fit(table)
        : periods.fitEach(this, table, context);
  }

  /** One graph of an input, with any choice by resampling and any stability. */
  public GraphResult fit(Input input, FitContext context) throws IOException {
    Method<?> method = type.bind(values);
    GraphResult result =
        type.is(Method.Penalized.class) || context.selection().needs().isEmpty()
            ? fit(method, input, context)
            : DensitySelector.fit(method, this, input, context);
    if (!result.certificate().converged()) {
      values.bind(SolverOptions.class).judge(result.certificate(), context.journal());
    }
    return result;
  }

  private static <S> GraphResult fit(Method<S> method, Input input, FitContext context)
      throws IOException {
    return method.fit(method.statistic().compute(input, context.base()), context);
  }
}
