package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.signals.Categories;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Pipeline;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.signals.TransformOptions;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.jobs.statistics.layout.ExogenousColumns;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.statistics.layout.NodeTable;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.MomentsPass;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.jobs.statistics.series.SeriesScan;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table of signals, which is scanned for whatever is asked of it.
 *
 * @param shared if it is one of many periods, where the sums of them all are made in one pass
 */
public record TableInput(
    SourceTable table,
    SignalOptions options,
    ResamplingNeeds resampling,
    SampleMoments.@Nullable Memory shared)
    implements Input {
  @Override
  public Missing missing() {
    return options.missing();
  }

  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    boolean onlySums = needs.rows().isEmpty() && needs.matrices() == 0;
    // The correction of log-ratios needs their whole covariance.
    boolean spreads = onlySums && !options.rows().transforms().has(Transform.CLR);
    SampleRows rows =
        rows(
            spreads ? needs : needs.spreading(false),
            0,
            false,
            needs.rows().isEmpty() && resampling.isEmpty(),
            context);
    SampleMoments moments =
        SampleMoments.of(
            context,
            rows,
            needs.leastSamples(),
            (summed, work) -> {
              if (shared != null && isSummedAtOnce(needs, summed.plan())) {
                return shared.recall(summed, work);
              }
              String piece =
                  "scan in "
                      + rows.signals().parts().count()
                      + " "
                      + Words.of(summed.plan().shape())
                      + " parts";
              return context.scan(
                  options.source().input(),
                  List.of(options, needs.exogenous(), summed.plan()),
                  () -> context.checkpoint().recall(piece, MomentsPass.Sums.class, work));
            });
    return needs.semidefinite() && moments.pairCounts().length > 0
        ? moments.semidefinite(context.journal(), Double.POSITIVE_INFINITY)
        : moments;
  }

  @Override
  public SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, Context context)
      throws IOException {
    return rows(needs, mostCategories, ranked, false, context);
  }

  /** With {@code weighs}, the caller heeds each row's weight. */
  private SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, boolean weighs, Context context)
      throws IOException {
    TransformOptions transforms = options.rows().transforms();
    NodeOptions selection = options.selection();
    ExogenousColumns exogenous = needs.exogenous();
    SourceTable given =
        transforms.needsOrder() || exogenous.file() != null ? table.byPosition() : table;
    if (selection.hasSampleRows()
        && (exogenous.file() != null
            || (transforms.needsOrder() && options.rows().timeColumn() == null))) {
      table.checkOrder(context.journal());
    }
    Pipeline roles = Pipeline.of(options.rows(), missing(), given, false, context.journal());
    Categories categories =
        mostCategories == 0 || !selection.hasSampleRows() || !transforms.steps().isEmpty()
            ? Categories.NONE
            : Categories.find(
                context.engine(),
                given,
                selection.texts(given, roles.roles()),
                mostCategories,
                context.journal());
    NodeTable found =
        selection.nodes(context, categories.mark(given), roles.roles(), exogenous.prefix());
    List<Column> nodes = found.nodes();
    needs.checkNodes(nodes.size(), context);
    // A task holds a whole resample.
    Plan plan =
        selection.plan(
            context,
            found,
            exogenous.file() == null ? nodes.size() : 2 * nodes.size(),
            1,
            resampling.isEmpty() ? needs.spreads() : Set.of());
    Pipeline pipeline =
        selection.hasSampleRows() && shared == null ? roles.guessingGroups(found.table()) : roles;
    List<Column> texts = pipeline.texts();
    NodeTable.Opened opened =
        found.open(
            context.engine(),
            plan,
            ranked || transforms.has(Transform.RANK),
            pipeline.numbers(),
            texts);
    Pipeline.Outcome values =
        context.stage(
            "prepare",
            () ->
                pipeline.run(
                    categories
                        .code(
                            exogenous.join(context, opened),
                            Stream.concat(nodes.stream(), pipeline.numbers().stream()).toList(),
                            texts.size())
                        .checked(missing()),
                    nodes.size(),
                    opened.scan(),
                    0,
                    weighs,
                    context.journal()));
    return new SampleRows(
        values.signals(),
        missing(),
        categories,
        plan,
        opened.scan() == null
            ? null
            : new SampleRows.Origin(found.table(), opened.signals().columns()),
        values.how());
  }

  @Override
  public SeriesMoments series(LagOptions lags, boolean spreads, Context context)
      throws IOException {
    return new SeriesScan(table, options)
        .sum(context, lags::most, resampling.blocks(true), spreads, false)
        .series();
  }

  @Override
  public SampleRows windows(int lags, @Nullable LongBinaryOperator layers, Context context)
      throws IOException {
    return new SeriesScan(table, options).windows(context, lags, layers, resampling.isEmpty());
  }

  @Override
  public <S> Map<String, S> byColumn(
      String flag, String column, Statistic<S> statistic, Context context) throws IOException {
    RowGroups groups =
        RowGroups.of(
            this,
            new PeriodRule(table.require(column, "for " + flag), null, 0, false),
            false,
            "process",
            context);
    List<S> each =
        context.stage("moments", () -> groups.computeEach(statistic, Division.WHOLE, context));
    Map<String, S> byLabel = new LinkedHashMap<>();
    groups.periods().forEach(group -> byLabel.put(group.label(), each.get(byLabel.size())));
    return byLabel;
  }

  /** Whether a period's sums need no row of its own but the present one. */
  private boolean isSummedAtOnce(InputRequirements needs, Plan plan) {
    return needs.rows().isEmpty()
        && resampling.isEmpty()
        && needs.exogenous().file() == null
        && options.selection().hasSampleRows()
        && !missing().keepsRows()
        && plan.shape() == Plan.Shape.TALL
        && options.rows().isPlain()
        && options.rows().segmentColumn() == null
        && (options.transform() == Transform.NONE || options.transform() == Transform.LOG);
  }
}
