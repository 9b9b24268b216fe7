package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.fit.CoupledMethod;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.SelectionOptions;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.results.report.NodeAttributes;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.events.EventOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.workflows.run.CheckpointOptions;
import dev.edgewise.jobs.workflows.run.OutputOptions;
import dev.edgewise.jobs.workflows.run.ReadingOptions;
import dev.edgewise.jobs.workflows.run.RunOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A method's record, and the general options that follow from what it implements. */
public record MethodType(Class<? extends Record> type) {
  public Command about() {
    return Objects.requireNonNull(type.getAnnotation(Command.class));
  }

  public String name() {
    return about().name();
  }

  /** Whether it implements an interface such as {@link Method.OnSeries}. */
  public boolean is(Class<?> kind) {
    return kind.isAssignableFrom(type);
  }

  /**
   * Its own options among the general ones. One without iterations accepts the solver's all the
   * same, so that a script can pass the same to all.
   */
  public OptionSchema schema() {
    List<Class<? extends Record>> groups =
        new ArrayList<>(
            List.of(is(Method.OnEvents.class) ? EventOptions.class : SignalOptions.class));
    if (!is(Method.OnEvents.class) && !is(Method.OnSeries.class)) {
      groups.add(Inputs.MatrixOptions.class);
    }
    groups.addAll(List.of(type, SelectionOptions.class));
    if (!is(Method.OnEvents.class)) {
      groups.addAll(List.of(FactorOptions.class, PrepareOptions.class, PeriodOptions.class));
    }
    if (is(CoupledMethod.class)) {
      groups.add(CouplingOptions.class);
    }
    groups.addAll(
        List.of(
            OutputOptions.class,
            CatalogOptions.class,
            ReportOptions.class,
            NodeAttributes.class,
            PreviousOptions.class,
            CheckpointOptions.class,
            ReadingOptions.class,
            RunOptions.class));
    return new OptionSchema("edgewise learn " + name(), groups, List.of(SolverOptions.class));
  }

  /** The method with these options, which it may refuse. */
  public Method<?> bind(OptionValues values) {
    return (Method<?>) values.bind(type);
  }
}
