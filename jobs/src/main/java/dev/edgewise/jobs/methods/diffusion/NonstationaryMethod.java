package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.diffusion.Excitation;
import dev.edgewise.diffusion.FilterFit;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Restarts;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.jobs.table.GraphTables;
import dev.edgewise.linalg.Eigen;
import dev.edgewise.linalg.SparseRows;
import dev.edgewise.solving.Stopping;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Diffused inputs that are not white: each process's covariance, the filter that they share, then
 * templates.
 */
@Command(
    name = "nonstationary",
    help =
        "The graph on which inputs of known covariance were diffused, by any filter. Undirected.",
    examples =
        "--input signals.csv --process-column trial --input-covariances inputs.csv --output result")
public record NonstationaryMethod(
    @Option(
            required = true,
            help =
                "A table of process, src, dst and covariance, or a folder written by 'simulate'.")
        TableName inputCovariances,
    @Option(label = "NAME", help = "Tells the processes apart. Default: there is one.")
        @Nullable String processColumn,
    @Option(
            name = "filter",
            label = "FORM",
            usual = "psd",
            help =
                "psd, which has no negative eigenvalue, or any symmetric one, which takes several"
                    + " processes.")
        NonstationaryMethod.Form form,
    @Group Restarts restarts,
    @Group TemplateOptions options)
    implements Method<Map<String, SampleMoments>> {

  /** What is known of the filter. */
  public enum Form {
    PSD,
    SYMMETRIC
  }

  public NonstationaryMethod {
    Refusal.checkApplies(
        form == Form.SYMMETRIC || restarts.restarts() == null, "--restarts", "--filter symmetric");
  }

  /** The moments of each process, by its label. The only one has an empty label. */
  @Override
  public Statistic<Map<String, SampleMoments>> statistic() {
    InputRequirements needs =
        InputRequirements.COVARIANCE.withCount(false).withDense(TemplateOptions.MATRICES);
    return (input, context) ->
        processColumn == null
            ? Map.of("", Statistic.moments(needs).compute(input, context))
            : input.byColumn(
                "--process-column",
                processColumn,
                (process, own) -> process.moments(needs, own),
                context);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(Map<String, SampleMoments> byProcess, FitContext context)
      throws IOException {
    List<SampleMoments> outputs = List.copyOf(byProcess.values());
    List<String> nodes = outputs.get(0).nodes();
    int count = outputs.size();
    context
        .base()
        .checkDense(
            TemplateOptions.MATRICES + count * (8 + (form == Form.PSD ? 0 : 2 * count)),
            nodes.size(),
            "use fewer processes or nodes.");
    List<Eigen> inputs =
        InputCovariances.read(
            context.base().sources().table(inputCovariances, "input_covariances"),
            List.copyOf(byProcess.keySet()),
            nodes);
    List<Excitation> processes =
        IntStream.range(0, count)
            .mapToObj(
                m ->
                    Excitation.of(
                        inputs.get(m),
                        outputs.get(m).moments().gram(false).dense(),
                        outputs.get(m).samples()))
            .toList();
    Stopping stopping = options.solver().stopping();
    FilterFit fit =
        form == Form.PSD
            ? context.base().onDriver("filter", () -> FilterFit.semidefinite(processes, stopping))
            : context
                .base()
                .stage(
                    "filter",
                    () ->
                        FilterFit.symmetric(
                            processes,
                            restarts.count(context.journal()),
                            context.seed(),
                            stopping,
                            context.engine().workers("choosing signs")));
    warn(context.journal(), processes, fit);
    return options
        .learn(
            Similarity.of(
                nodes,
                fit.filter(),
                outputs.stream().mapToLong(output -> output.moments().count()).sum()),
            true,
            fit.certificate(),
            context)
        .withTable(
            GraphTables.coefficients(nodes, SparseRows.ofDense(fit.filter(), true)).named("filter"))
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
