package dev.edgewise.jobs.statistics;

import dev.edgewise.evaluation.Merit;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.RowSample;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.statistics.events.Events;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import dev.edgewise.moments.Moments;
import dev.edgewise.selection.Resampling;
import dev.edgewise.selection.Split;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * An input that remembers what a method asked of it, and so can offer resamples from which the same
 * can be asked. Those of moments come from one more pass, however many they are.
 */
public final class ResampledInput implements Input {
  private final Input whole;
  private Resamples resamples = (draws, context) -> List.of();

  /**
   * One resample.
   *
   * @param loss how badly a graph predicts the samples that it holds out
   * @param heldOut their weight, which is 0 for a subsample
   */
  public record Resample(Input trained, ToDoubleFunction<Graph> loss, double heldOut) {
    private static Resample of(Input trained, Moments fitted, Moments held) {
      return new Resample(
          trained, graph -> -Merit.prediction(graph, fitted, held), held.centre().weight());
    }
  }

  @FunctionalInterface
  private interface Resamples {
    List<Resample> draw(Resampling draws, Context context) throws IOException;
  }

  public ResampledInput(Input whole) {
    this.whole = whole;
  }

  /** Resamples of what was last asked for. */
  public List<Resample> resamples(Resampling draws, Context context) throws IOException {
    return resamples.draw(draws, context);
  }

  @Override
  public Missing missing() {
    return whole.missing();
  }

  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    SampleMoments all = whole.moments(needs, context);
    resamples =
        needs.rows().isEmpty()
            ? (draws, later) -> ofMoments(all, draws)
            : (draws, later) -> ofRows(all.rows(), draws, later);
    return all;
  }

  @Override
  public SampleRows rows(
      InputRequirements needs, int mostCategories, boolean ranked, Context context)
      throws IOException {
    SampleRows all = whole.rows(needs, mostCategories, ranked, context);
    resamples = (draws, later) -> ofRows(all, draws, later);
    return all;
  }

  @Override
  public SeriesMoments series(LagOptions lags, boolean spreads, Context context)
      throws IOException {
    SeriesMoments all = whole.series(lags, spreads, context);
    resamples = (draws, later) -> ofMoments(all.windows(), draws);
    return all;
  }

  @Override
  public <S> Map<String, S> byColumn(
      String flag, String column, Statistic<S> statistic, Context context) throws IOException {
    List<ResampledInput> groups = new ArrayList<>();
    Map<String, S> found =
        whole.byColumn(
            flag,
            column,
            (part, own) -> {
              groups.add(new ResampledInput(part));
              return statistic.compute(groups.get(groups.size() - 1), own);
            },
            context);
    resamples = (draws, later) -> ofGroups(List.copyOf(found.keySet()), groups, draws, later);
    return found;
  }

  @Override
  public Events events(Context context) throws IOException {
    Events all = whole.events(context);
    resamples =
        (draws, later) -> {
          Refusal.checkWithout(!all.periodic(), "resampling cascades", "periods");
          return IntStream.range(draws.first(), draws.first() + draws.count())
              .mapToObj(
                  k ->
                      new Resample(
                          new OfEvents(
                              all.subsample(draws.share((double) all.samples()), draws.seed(), k),
                              missing()),
                          graph -> 0,
                          0))
              .toList();
        };
    return all;
  }

  private List<Resample> ofMoments(SampleMoments all, Resampling draws) {
    return all.resampler().split(draws).collect("summing resamples").stream()
        .map(
            split ->
                Resample.of(
                    new OfMoments(
                        SampleMoments.of(new NodeMoments(all.nodes(), split.trained(), 0)),
                        missing(),
                        split.trained().centre().weight() / all.moments().centre().weight()),
                    split.trained(),
                    split.held()))
        .toList();
  }

  private static List<Resample> ofRows(SampleRows all, Resampling draws, Context context)
      throws IOException {
    Profile profile = Profile.of(all.signals(), all.missing());
    Resampling.Members members = draws.over(profile.rows(), (double) profile.rows());
    boolean folds = draws.kind() == Resampling.Kind.FOLDS;
    int count = draws.count();
    List<Split> splits =
        !folds
            ? List.of()
            : SampleMoments.ofComplete(
                    context,
                    all.missing().keepsRows() ? all.with(profile.filled(all.signals())) : all,
                    1)
                .resampler()
                .split(draws)
                .collect("summing folds");
    return IntStream.range(0, count)
        .mapToObj(
            k -> {
              Signals own =
                  RowSample.subset(
                      all.signals(),
                      all.missing(),
                      profile.starts(),
                      position -> members.contains(position, k, count) != folds);
              double share = draws.share((double) profile.rows());
              Input trained = new RowsInput(all.with(own), null, folds ? 1 - share : share);
              return folds
                  ? Resample.of(trained, splits.get(k).trained(), splits.get(k).held())
                  : new Resample(trained, graph -> 0, 0);
            })
        .toList();
  }

  /** Each group is resampled on its own. */
  private List<Resample> ofGroups(
      List<String> labels, List<ResampledInput> groups, Resampling draws, Context context)
      throws IOException {
    List<List<Resample>> byGroup = new ArrayList<>();
    for (ResampledInput group : groups) {
      byGroup.add(group.resamples(draws, context));
    }
    return IntStream.range(0, draws.count())
        .mapToObj(k -> byGroup.stream().map(all -> all.get(k)).toList())
        .map(
            parts ->
                new Resample(
                    new OfGroups(labels, parts, missing()),
                    graph ->
                        parts.stream()
                            .mapToDouble(part -> part.loss.applyAsDouble(graph))
                            .average()
                            .orElseThrow(),
                    parts.stream().mapToDouble(Resample::heldOut).sum()))
        .toList();
  }

  private record OfMoments(SampleMoments sums, Missing missing, double share) implements Input {
    @Override
    public SampleMoments moments(InputRequirements needs, Context context) {
      return sums;
    }

    @Override
    public SeriesMoments series(LagOptions lags, boolean spreads, Context context) {
      return SeriesMoments.of(sums);
    }
  }

  private record OfEvents(Events cascades, Missing missing) implements Input {
    @Override
    public Events events(Context context) {
      return cascades;
    }
  }

  private record OfGroups(List<String> labels, List<Resample> parts, Missing missing)
      implements Input {
    @Override
    public <S> Map<String, S> byColumn(
        String flag, String column, Statistic<S> statistic, Context context) throws IOException {
      Map<String, S> found = new LinkedHashMap<>();
      for (Resample part : parts) {
        found.put(labels.get(found.size()), statistic.compute(part.trained, context));
      }
      return found;
    }
  }
}
