package dev.edgewise.jobs.statistics.series;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Resources;
import dev.edgewise.jobs.signals.Categories;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Pipeline;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.SegmentEnds;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.diagnosis.Remedies;
import dev.edgewise.jobs.statistics.layout.NodeTable;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.DistributedMoments;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.Plan;
import dev.edgewise.jobs.statistics.moments.Resampler;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.linalg.Cosines;
import dev.edgewise.moments.Moments;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The way from a table to the moments of its windows. */
public record SeriesScan(SourceTable table, SignalOptions options) {
  /** Refuses the options that a series cannot have. */
  public SeriesScan {
    if (options.rows().transforms().steps().stream().anyMatch(step -> step.reach() > 0)) {
      options.missing().checkAmong("the differences of a time series");
    }
    options.missing().checkAmong("a time series", Missing.MEAN);
  }

  /** A scanned series, with the rows at the ends of its segments if it is to be continued. */
  public record Scanned(SeriesMoments series, SegmentEnds ends) {}

  /**
   * What a checkpoint keeps of a scan: the moments of each block of time, and what was said of the
   * rows.
   */
  record Sums(
      List<Moments> blocks,
      long[] usableRows,
      long droppedRows,
      List<String> warnings,
      Symptoms symptoms) {}

  /** The nodes of a table, and the columns that order its rows. */
  private record Keyed(NodeTable nodes, Pipeline pipeline) {}

  /**
   * Sums windows into so many blocks of time.
   *
   * @param lags their number, from that of the nodes
   * @param spreads whether the moments may stay on the executors
   * @param continued whether the rows are a part of a longer series
   */
  public Scanned sum(
      Context context, IntUnaryOperator lags, int blocks, boolean spreads, boolean continued)
      throws IOException {
    Keyed keyed = open(context);
    List<Column> nodes = keyed.nodes.nodes();
    int most = lags.applyAsInt(nodes.size());
    Plan plan = plan(context, keyed.nodes, most, most + 1, blocks, spreads && blocks == 1);
    if (!options.rows().isPlain()) {
      SampleRows windows = windows(context, keyed, plan, most, blocks == 1);
      return new Scanned(
          SeriesMoments.of(
              SampleMoments.of(context, windows, 2)
                  .namedAs(windows.signals().names().subList(0, nodes.size()))),
          new SegmentEnds(0));
    }
    return sumPlain(context, keyed, plan, most, blocks, continued);
  }

  /** The plan for windows of which each node has so many variables. */
  private Plan plan(
      Context context, NodeTable nodes, int lags, int layers, int blocks, boolean spreads) {
    int variables = Math.multiplyExact(nodes.nodes().size(), layers);
    Set<Plan.Shape> shapes =
        !spreads
            ? Set.of()
            : layers > Cosines.WIDTH
                ? Set.of(Plan.Shape.TILED)
                : Set.of(Plan.Shape.WIDE, Plan.Shape.TILED);
    Plan plan = options.selection().plan(context, nodes, variables, blocks, shapes);
    Resources resources = context.engine().resources();
    double seams =
        16.0
            * Math.min(nodes.samples(), (plan.tasks() - 1.0) * lags)
            * nodes.nodes().size()
            * (lags + 1);
    if (plan.spread() && seams > resources.heap()) {
      throw new Refusal(
          "the driver joins the rows at the cuts between "
              + Words.count(plan.tasks(), "task")
              + ". They need a heap of "
              + Words.bytes(seams)
              + ", and there is "
              + Words.bytes((double) resources.heap())
              + ". "
              + resources.advice()
              + ", or use fewer lags.");
    }
    return plan;
  }

  /** Without making the windows, whose products repeat from lag to lag. */
  private Scanned sumPlain(
      Context context, Keyed keyed, Plan plan, int most, int blocks, boolean continued)
      throws IOException {
    List<Column> nodes = keyed.nodes.nodes();
    Engine engine = context.engine();
    RowKeys keys = keyed.pipeline.keys();
    SeriesSpec spec =
        new SeriesSpec(
            nodes,
            keys,
            options.missing(),
            options.transform(),
            most,
            blocks,
            plan,
            plan.spareBytes(engine.resources()),
            continued);
    NodeTable.Opened opened =
        keyed.nodes.open(engine, plan, options.transform() == Transform.RANK, keys.columns());
    Journal journal = context.journal();
    return context.stage(
        "moments",
        () -> {
          Signals values = prepare(opened.signals(), journal);
          Supplier<SeriesPass.Summed> pass =
              () -> SeriesPass.run(journal, opened.scan(), values, spec);
          if (plan.spread() || continued) {
            SeriesPass.Summed summed = pass.get();
            return new Scanned(
                series(sums(summed.whole(), spec), summed, spec, context), summed.whole().ends());
          }
          Sums sums =
              context.scan(
                  options.source().input(),
                  List.of(options, most, blocks, plan),
                  () ->
                      context
                          .checkpoint()
                          .recall(
                              "windows of "
                                  + most
                                  + " lags in "
                                  + blocks
                                  + " "
                                  + Words.of(plan.shape())
                                  + " blocks",
                              Sums.class,
                              () -> sums(pass.get().whole(), spec)));
          return new Scanned(series(sums, null, spec, context), new SegmentEnds(0));
        });
  }

  /**
   * The windows themselves as rows, for a method that needs more than their moments.
   *
   * @param layers if it will sum features, how many for each node, by the numbers of nodes and rows
   * @param spreads whether their moments may stay on the executors
   */
  public SampleRows windows(
      Context context, int lags, @Nullable LongBinaryOperator layers, boolean spreads)
      throws IOException {
    Keyed keyed = open(context);
    NodeTable nodes = keyed.nodes;
    Plan plan =
        layers == null
            ? plan(context, nodes, lags, 1, 1, false)
            : plan(
                context,
                nodes,
                lags,
                Math.toIntExact(layers.applyAsLong(nodes.nodes().size(), (long) nodes.samples())),
                Plan.USUAL_BLOCKS,
                spreads);
    return windows(context, keyed, plan, lags, false);
  }

  private SampleRows windows(Context context, Keyed keyed, Plan plan, int lags, boolean weighs)
      throws IOException {
    Pipeline pipeline = keyed.pipeline;
    NodeTable.Opened opened =
        keyed.nodes.open(
            context.engine(),
            plan,
            options.rows().transforms().has(Transform.RANK),
            pipeline.numbers(),
            pipeline.texts());
    Pipeline.Outcome found =
        context.stage(
            "prepare",
            () ->
                pipeline.run(
                    opened.signals().checked(options.missing()),
                    keyed.nodes.nodes().size(),
                    opened.scan(),
                    lags,
                    weighs,
                    context.journal()));
    return new SampleRows(
        found.signals(), Missing.DROP_ROWS, Categories.NONE, plan, null, found.how());
  }

  private Keyed open(Context context) throws IOException {
    SourceTable rows = table.byPosition();
    Pipeline pipeline =
        Pipeline.of(options.rows(), options.missing(), rows, true, context.journal());
    RowKeys keys = pipeline.keys();
    NodeTable found = options.selection().nodes(context, rows, pipeline.roles(), "");
    if (keys.time() == null && found.turned() == null) {
      rows.checkOrder(context.journal());
      FileOrder.check(rows, keys.segment(), context.journal());
    }
    return new Keyed(found, pipeline);
  }

  /** All of the transform but differences, which the windows take themselves. */
  private Signals prepare(Signals read, Journal journal) {
    Signals values = options.transform().ofValues(read, options.missing());
    return options.missing() == Missing.MEAN
        ? Profile.of(values, Missing.MEAN).fill(values, journal)
        : values;
  }

  private static Sums sums(SeriesPartSums whole, SeriesSpec spec) {
    Journal said = Journal.silent();
    whole.gaps().report(spec.nodes(), said, !spec.continued());
    whole.order().warnIfUneven(said);
    List<Moments> blocks = whole.finish(spec);

    long[] usable =
        IntStream.rangeClosed(0, spec.lags())
            .mapToLong(lag -> whole.rowsWithHistory(lag + spec.transform().reach()))
            .toArray();
    return new Sums(blocks, usable, whole.gaps().dropped(), said.warnings(), whole.symptoms());
  }

  private SeriesMoments series(
      Sums sums, SeriesPass.@Nullable Summed summed, SeriesSpec spec, Context context) {
    sums.warnings.forEach(context.journal()::warn);
    List<String> nodes = spec.nodes().stream().map(Column::name).toList();
    Diagnosis diagnosis =
        new Diagnosis(
            sums.symptoms,
            nodes,
            true,
            new Remedies(
                options.rows(),
                Objects.requireNonNullElse(options.rows().segmentColumn(), ""),
                options.missing(),
                !table.isTyped(),
                false));
    diagnosis.report(context.journal());
    Moments windows = sums.blocks.stream().reduce(Moments::merge).orElseThrow();
    return new SeriesMoments(
        SampleMoments.of(
                new NodeMoments(nodes, windows, sums.droppedRows),
                Resampler.ofBlocks(context.engine(), sums.blocks, true),
                summed == null || summed.pieces() == null
                    ? null
                    : new DistributedMoments(
                        context.engine(),
                        spec.plan().shape(),
                        summed.pieces(),
                        summed.whole().acrossBorders(spec).get(0),
                        windows,
                        spec.lags() + 1))
            .with(sums.symptoms)
            .with(Evidence.of(windows.centre().weight(), new double[0][], diagnosis)),
        sums.usableRows);
  }
}
