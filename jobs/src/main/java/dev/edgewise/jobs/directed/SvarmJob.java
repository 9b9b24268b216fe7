package dev.edgewise.jobs.directed;

import dev.edgewise.directed.Svarm;
import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.learning.FitOptions;
import dev.edgewise.jobs.learning.Fitter;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.PenaltyOptions;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.series.Series;
import dev.edgewise.jobs.series.SeriesOptions;
import dev.edgewise.lasso.Fit;
import dev.edgewise.selection.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A sparse vector autoregression: lagged moments, then a regression per node. */
@Command(
    name = "svarm",
    description = "Lagged effects in time series, by a sparse vector autoregression. Directed.",
    footer =
        "  edgewise learn svarm --input series.csv --output result --time-column day --lags auto")
public final class SvarmJob implements Job, SeriesOptions.Demand {
  private static final int USUAL_FOLDS = 5;

  /** What is penalised. */
  enum Form {
    LASSO,
    GROUP
  }

  @Mixin private SeriesOptions input = new SeriesOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--penalty",
      paramLabel = "FORM",
      description =
          "lasso selects each lag alone, and group all lags of a pair together. Default: lasso.")
  private Form form = Form.LASSO;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "For the lasso, an edge needs a coefficient at any lag (or), or at all (and). Default:"
              + " or.")
  private @Nullable Rule rule;

  @Option(names = "--structural", description = "Add effects within one time step, as lag 0.")
  private boolean structural;

  @Mixin private FitOptions fitting = new FitOptions();

  @Option(
      names = "--folds",
      paramLabel = "K",
      description = "For --select cv, how many later blocks of time are predicted. Default: 5.")
  private @Nullable Integer folds;

  @Override
  public void run(Run run) throws IOException {
    int blocks = check(run);
    Destination destination = result.claim(run, input.path());

    Series series = input.summarise(run, blocks, this);
    if (blocks > 1 && series.blocks().size() < 2) {
      throw new Refusal(
          "all usable rows fall in one block of time, so there is nothing to cross-validate on. Use"
              + " --select ebic.");
    }
    List<String> nodes = series.nodes();
    Rule edgeRule = Objects.requireNonNullElse(rule, Rule.OR);

    Fitter fitter = fitting.fitter(run);
    LagSearch search =
        run.journal()
            .stage(
                "solve",
                () ->
                    LagSearch.run(
                        fitter,
                        series,
                        input.choosesLags() ? 1 : series.lags(),
                        lags -> new Svarm(nodes.size(), lags, structural, form == Form.GROUP),
                        edgeRule));
    Selection selection = search.best().selection();
    Fit fit = selection.fit();
    List<String> remarks =
        List.of(
            search.report(run, input.choosesLags()),
            fitting.report(run, List.of(selection), fit.certificate()));

    Svarm.LaggedGraph found = search.best().model().graph(fit.coefficients(), edgeRule);
    List<Table> tables =
        new ArrayList<>(
            List.of(
                GraphTables.coefficients(nodes, fit.coefficients())
                    .integer("lag", at -> fit.coefficients().columns()[at] / nodes.size())));
    PenaltyOptions.path(selection).ifPresent(tables::add);
    if (input.choosesLags()) {
      tables.add(search.table());
    }
    result.write(
        run,
        destination,
        series.usualFormat(),
        new Learned(
            nodes,
            series.windows().count(),
            found.graph(),
            fit.certificate(),
            GraphTables.vertices(nodes, found.graph()),
            GraphTables.edges("edges", nodes, found.graph()).integer("lag", e -> found.lags()[e]),
            tables,
            remarks));
  }

  @Override
  public long rows(int nodes, int lags) {
    return 2;
  }

  @Override
  public String remedy() {
    return "Each recording needs consecutive rows without missing values.";
  }

  /** Refuses bad options, and returns the number of blocks of time. */
  private int check(Run run) {
    input.check();
    fitting.check(true);
    if (rule != null && form == Form.GROUP) {
      throw new Refusal(
          "--rule does not apply to --penalty group, which selects all lags of a pair together."
              + " Leave it out.");
    }
    if (form == Form.LASSO && rule == null) {
      rule = Rule.OR;
    }
    if (!fitting.crossValidates()) {
      if (folds != null) {
        throw new Refusal("--folds applies only to --select cv. Add that, or leave it out.");
      }
      return 1;
    }
    int count = Objects.requireNonNullElse(folds, USUAL_FOLDS);
    Refusal.checkRange(count >= 1 && count <= 100, "--folds", "from 1 to 100", count);
    run.resolved("folds", count);
    return count + 1;
  }
}
