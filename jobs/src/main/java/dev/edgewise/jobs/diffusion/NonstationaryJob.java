package dev.edgewise.jobs.diffusion;

import dev.edgewise.diffusion.Excitation;
import dev.edgewise.diffusion.FilterFit;
import dev.edgewise.jobs.cli.Job;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.Restarts;
import dev.edgewise.jobs.learning.ResultOptions;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.Needs;
import dev.edgewise.jobs.moments.PeriodPass;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.Similarity;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.GraphTables;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.jobs.periods.Parts;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.periods.Division;
import dev.edgewise.jobs.source.periods.Period;
import dev.edgewise.jobs.source.periods.PeriodRule;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Diffused inputs that are not white: each process's covariance, the filter that they share, then
 * templates.
 */
@Command(
    name = "nonstationary",
    description =
        "The graph on which inputs of known covariance were diffused, by any filter. Undirected.",
    footer =
        "  edgewise learn nonstationary --input signals.csv --process-column trial"
            + " --input-covariances inputs.csv --output result")
public final class NonstationaryJob implements Job {
  /** What is known of the filter. */
  enum Form {
    PSD,
    SYMMETRIC
  }

  @Mixin private SignalOptions input = new SignalOptions();
  @Mixin private ResultOptions result = new ResultOptions();

  @Option(
      names = "--input-covariances",
      required = true,
      paramLabel = "PATH",
      description =
          "Required. A table of process, src, dst and covariance, or a folder written by"
              + " 'simulate'.")
  private String covariances = "";

  @Option(
      names = "--process-column",
      paramLabel = "NAME",
      description = "Tells the processes apart. Default: there is one.")
  private @Nullable String column;

  @Option(
      names = "--filter",
      paramLabel = "FORM",
      description =
          "psd, which has no negative eigenvalue, or any symmetric one, which takes several"
              + " processes. Default: psd.")
  private Form form = Form.PSD;

  @Mixin private Restarts restarts = new Restarts();
  @Mixin private TemplateOptions options = new TemplateOptions();

  @Override
  public void run(Run run) throws IOException {
    options.check();
    restarts.count();
    Refusal.checkApplies(
        form == Form.SYMMETRIC || !run.settings().isGiven("restarts"),
        "--restarts",
        "--filter symmetric");
    Destination destination = result.claim(run, input.path(), covariances);
    List<String> labels = List.of("");
    List<Summary> outputs;
    if (column == null) {
      outputs =
          List.of(
              input.summarise(run, new Needs("", false, true).withDense(TemplateOptions.MATRICES)));
    } else {
      SourceTable table = input.source().open(run, "signals");
      Parts parts =
          new Parts(
              run,
              new PeriodPass(
                  run,
                  table,
                  new PeriodRule(table.require(column, "for --process-column"), null, 0, false),
                  false),
              destination,
              "process");
      labels = parts.periods().stream().map(Period::label).toList();
      outputs =
          parts.summaries(
              Division.WHOLE,
              TemplateOptions.MATRICES
                  + labels.size() * (8 + (form == Form.PSD ? 0 : 2 * labels.size())));
      outputs.forEach(output -> output.signals().checkUsable(2));
    }
    result.write(run, destination, outputs.get(0).usualFormat(), learn(run, labels, outputs));
  }

  private Learned learn(Run run, List<String> labels, List<Summary> outputs) throws IOException {
    List<String> nodes = outputs.get(0).nodes();
    List<Eigen> inputs = InputCovariances.read(run, covariances, labels, nodes);
    List<Excitation> processes =
        IntStream.range(0, inputs.size())
            .mapToObj(
                m ->
                    Excitation.of(
                        inputs.get(m),
                        outputs.get(m).moments().gram(false).dense(),
                        outputs.get(m).samples()))
            .toList();
    SolverOptions solver = options.solver();
    Workers workers = run.engine().workers("choosing signs");
    FilterFit fit =
        run.journal()
            .stage(
                "filter",
                () ->
                    form == Form.PSD
                        ? Backend.get()
                            .onAllCores(() -> FilterFit.semidefinite(processes, solver.stopping()))
                        : FilterFit.symmetric(
                            processes,
                            restarts.count(),
                            solver.seed(),
                            solver.stopping(),
                            workers));
    warn(run.journal(), processes, fit);
    Similarity filter =
        Similarity.of(
            nodes,
            fit.filter(),
            outputs.stream().mapToLong(output -> output.moments().count()).sum(),
            outputs.get(0).usualFormat());
    Table entries = GraphTables.coefficients(nodes, SparseRows.ofDense(fit.filter(), true));
    return options
        .learn(run, filter, true, fit.certificate())
        .withTable(new Table("filter", entries.fields(), entries.size(), entries.filler()))
        .withFact("filter_mismatch", fit.mismatch())
        .withRemark(
            "the filter misses the covariances by at most "
                + Words.number(fit.mismatch())
                + " of their size");
  }

  private void warn(Journal journal, List<Excitation> processes, FilterFit fit) {
    if (form == Form.SYMMETRIC && processes.size() == 1) {
      journal.warn(
          "one process cannot identify a symmetric filter: each of its N eigenvalues could have"
              + " either sign. All are taken as positive, as under --filter psd. Add processes with"
              + " other inputs.");
    }
    double fewest = processes.stream().mapToDouble(Excitation::samples).min().orElseThrow();
    if (processes.size() > 1 && fewest <= fit.filter().length) {
      journal.warn(
          "a process has no more samples than there are nodes, so its covariance is singular, and"
              + " cannot identify the filter in all directions.");
    } else if (!fit.isPlausible()) {
      journal.warn(
          "the filter misses the covariances by "
              + Words.number(fit.excess())
              + " times their sampling noise, so it and the graph may be wrong. Check"
              + " --input-covariances"
              + (form == Form.PSD ? ", or use --filter symmetric." : ", or add a process."));
    }
  }
}
