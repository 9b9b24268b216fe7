package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.methods.statistical.GlassoMethod;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.statistics.EventInput;
import dev.edgewise.jobs.statistics.FactorInput;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.TableInput;
import dev.edgewise.jobs.statistics.events.EventOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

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
    if (selection.select() != null && !selection.resamples() && !type.is(Method.Penalized.class)) {
      throw new Refusal(
          "--select "
              + Words.of(selection.select())
              + " applies only to the methods that have a --lambda. Use cv or stars.");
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
    FactorOptions.of(values).check(type.bind(values), values);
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
    inform(context.journal());
    if (type.is(Method.OnEvents.class)) {
      return fit(
          new EventInput(values.bind(EventOptions.class), context.selection().needs()), context);
    }
    Input input = signals(context.base());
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
    inform(context.journal());
    GraphResult result =
        FactorOptions.of(values).isGiven()
            ? withoutFactors(method, input, context)
            : select(method, input, context);
    if (!result.certificate().converged()) {
      values.bind(SolverOptions.class).judge(result.certificate(), context.journal());
    }
    return result;
  }

  /** Computes the statistic alone, for what the scan finds. */
  List<Finding> examine(Context context) throws IOException {
    Method<?> method = type.bind(values);
    inform(context.journal());
    // No factor is fitted, but what cannot take any is refused.
    Statistic<?> statistic =
        FactorOptions.of(values).isGiven()
            ? (given, own) -> method.statistic().compute(new FactorInput(given, 0), own)
            : method.statistic();
    Input input = signals(context);
    PeriodOptions periods = values.bind(PeriodOptions.class);
    if (periods.isGiven() && input instanceof TableInput table) {
      periods
          .divide(table, false, context)
          .computeEach(
              (period, own) -> statistic.compute(period, own) != null, Division.WHOLE, context);
    } else {
      statistic.compute(input, context);
    }
    return context.journal().findings();
  }

  /** Says which findings do not bear on the method, and which remedy it would refuse. */
  private void inform(Journal journal) {
    Method<?> method = type.bind(values);
    Set<Finding.Code> codes = new HashSet<>(method.tolerates());
    if (FactorOptions.of(values).isGiven()) {
      codes.add(Finding.Code.COMMON_DRIVER);
    }
    journal.tolerate(codes);
    journal.withholdRemedies(method.takesFactors() ? Set.of() : Set.of(Finding.Code.COMMON_DRIVER));
  }

  private GraphResult withoutFactors(Method<?> method, Input input, FitContext context)
      throws IOException {
    FactorOptions factors = FactorOptions.of(values);
    FactorInput remainder = factors.remove(input);
    if (method instanceof GlassoMethod glasso && !glasso.tests().isGiven()) {
      return LatentGlassoFit.fit(glasso, factors, remainder, context);
    }
    GraphResult result = select(method, remainder, context);
    return factors.report(result, remainder.loadings(), context.journal());
  }

  private GraphResult select(Method<?> method, Input input, FitContext context) throws IOException {
    return type.is(Method.Penalized.class) || context.selection().needs().isEmpty()
        ? fit(method, input, context)
        : DensitySelector.fit(method, this, input, context);
  }

  private Input signals(Context context) throws IOException {
    return Inputs.signals(
        values.bind(SignalOptions.class),
        values.find(Inputs.MatrixOptions.class).map(Inputs.MatrixOptions::samples).orElse(null),
        values.bind(SelectionOptions.class).needs(),
        context);
  }

  private static <S> GraphResult fit(Method<S> method, Input input, FitContext context)
      throws IOException {
    return method.fit(method.statistic().compute(input, context.base()), context);
  }
}
