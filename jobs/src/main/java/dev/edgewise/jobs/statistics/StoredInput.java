package dev.edgewise.jobs.statistics;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.RowOptions;
import dev.edgewise.jobs.statistics.diagnosis.Diagnosis;
import dev.edgewise.jobs.statistics.diagnosis.Remedies;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.Evidence;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.statistics.moments.StoredSymptoms;
import dev.edgewise.jobs.statistics.series.SeriesMoments;
import java.io.IOException;
import java.util.List;

/** Moments that {@code moments} stored, in place of the signals. */
record StoredInput(StoredMoments stored, SignalOptions options) implements Input {
  @Override
  public Missing missing() {
    return options.missing();
  }

  @Override
  public Refusal lack(String user) {
    return stored.lackRows(user);
  }

  @Override
  public SampleMoments moments(InputRequirements needs, Context context) throws IOException {
    if (!needs.rows().isEmpty() || needs.exogenous().file() != null) {
      throw lack(needs.rows().isEmpty() ? "--exogenous" : needs.rows());
    }
    SampleMoments moments = load(StoredMoments.Form.SAMPLES, needs.exogenous().prefix(), context);
    moments.named().checkUsable(needs.leastSamples());
    needs.checkNodes(moments.nodes().size(), context);
    return moments;
  }

  /** Unless fewer are asked for, all the stored lags are used. */
  @Override
  public SeriesMoments series(LagOptions lags, boolean spreads, Context context)
      throws IOException {
    SeriesMoments all = SeriesMoments.of(load(StoredMoments.Form.WINDOWS, "", context));
    int wanted = lags.isOpen() ? all.lags() : lags.most(all.nodes().size());
    if (wanted > all.lags()) {
      throw new Refusal(
          stored.name()
              + " has the moments of "
              + Words.count(all.lags(), "lag")
              + ". Ask for no more, or run 'moments' again with --lags "
              + wanted
              + ".");
    }
    return all.truncated(wanted);
  }

  /** The chosen nodes, with the exogenous columns that a prefix marks. */
  private SampleMoments load(StoredMoments.Form form, String prefix, Context context)
      throws IOException {
    options.rows().requirePlain("stored moments");
    NodeMoments all = stored.load(context, form, missing());
    options.selection().wanted().follow(all.moments(), context.journal());
    int[] kept = options.selection().among(all.nodes(), stored.name(), prefix);
    NodeMoments chosen = all.select(kept);
    StoredSymptoms noted = StoredSymptoms.read(context.sources().storage(), stored.manifest());
    Diagnosis diagnosis =
        new Diagnosis(
            noted.symptoms().select(kept),
            chosen.nodes(),
            form == StoredMoments.Form.WINDOWS,
            new Remedies(earlierOptions(), noted.groups(), Missing.DROP_ROWS, false, true));
    diagnosis.report(context.journal());
    return SampleMoments.of(chosen)
        .with(
            Evidence.of(
                chosen.moments().centre().weight() - (double) noted.lost(),
                new double[0][],
                diagnosis));
  }

  /** Those with which the rows were summed. */
  private RowOptions earlierOptions() {
    OptionValues values =
        OptionValues.defaults(new OptionSchema("", List.of(RowOptions.class), List.of()))
            .with("assume", Words.of(options.rows().assume()));
    for (String option :
        List.of("transform", "season", "segment-column", "covariates", "weight-column")) {
      List<String> texts = stored.manifest().texts(option);
      values = texts.isEmpty() ? values : values.withDefault(option, texts);
    }
    return values.bind(RowOptions.class);
  }
}
