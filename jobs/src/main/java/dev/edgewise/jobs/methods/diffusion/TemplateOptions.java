package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.diffusion.EigenvectorModel;
import dev.edgewise.diffusion.TemplateModel;
import dev.edgewise.diffusion.Templates;
import dev.edgewise.diffusion.WeightedModel;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgePenalties;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The way from a matrix's eigenvectors to a graph. */
record TemplateOptions(
    @Option(
            label = "KIND",
            usual = "adjacency",
            help = "What the signals diffuse by: adjacency or laplacian.")
        TemplateOptions.Kind shift,
    @Option(
            label = "MODEL",
            usual = "weighted",
            help =
                "weighted trusts each eigenvector as far as the data allow. eigenvectors trusts all"
                    + " alike.")
        TemplateOptions.Model model,
    @Option(
            label = "ROUNDS",
            range = "[0,100]",
            help = "For weighted, the most rounds that drop edges the size of noise. Default: 20.")
        @Nullable Integer refine,
    @Option(
            label = "NAME",
            help =
                "For eigenvectors: l1, reweighted, frobenius, max or fiedler. Default: l1, or"
                    + " reweighted for a Laplacian.")
        EigenvectorModel.@Nullable Objective objective,
    @Option(label = "NORM", help = "For eigenvectors: frobenius or spectral. Default: frobenius.")
        TemplateOptions.@Nullable Distance distance,
    @Option(
            range = "[0,)",
            help =
                "For eigenvectors, how far the shift may be from having them. Default: just above"
                    + " the least, or for a Laplacian above the weighted model's.")
        @Nullable Double epsilon,
    @Option(
            label = "NODE",
            help =
                "For eigenvectors, the node whose degree is 1. It must have an edge. Default: the"
                    + " first.")
        @Nullable String anchor,
    @Option(
            label = "K",
            range = "[1,)",
            help = "Use only the eigenvectors of the K eigenvalues of largest size. Default: all.")
        @Nullable Integer templates,
    @Group Pruning pruning,
    @Group EdgePenalties priors,
    @Group(defaults = {"tol=1e-7", "max-iterations=10000"}) SolverOptions solver) {
  /** The templates, their trust, the iterates and the history of their extrapolation. */
  static final int MATRICES = 30;

  private static final int USUAL_ROUNDS = 20;

  /** What is learned. */
  enum Kind {
    ADJACENCY,
    LAPLACIAN
  }

  /** How. */
  enum Model {
    WEIGHTED,
    EIGENVECTORS
  }

  /** A matrix norm. */
  enum Distance {
    FROBENIUS,
    SPECTRAL
  }

  TemplateOptions {
    boolean weighted = model == Model.WEIGHTED;
    Refusal.checkApplies(refine == null || weighted, "--refine", "--model weighted");
    Refusal.checkApplies(objective == null || !weighted, "--objective", "--model eigenvectors");
    Refusal.checkApplies(distance == null || !weighted, "--distance", "--model eigenvectors");
    Refusal.checkApplies(epsilon == null || !weighted, "--epsilon", "--model eigenvectors");
    Refusal.checkApplies(anchor == null || !weighted, "--anchor", "--model eigenvectors");
    boolean laplacian = shift == Kind.LAPLACIAN;
    Refusal.checkApplies(
        objective != EigenvectorModel.Objective.FIEDLER || laplacian,
        "--objective fiedler",
        "--shift laplacian");
    Refusal.checkRange(
        refine == null || refine > 0 || !laplacian,
        "--refine",
        "from 1 to 100 for a Laplacian, since the complete graph fits any templates",
        0);
    boolean sparsifies =
        weighted
            ? refine == null || refine > 0
            : objective == null
                || objective == EigenvectorModel.Objective.L1
                || objective == EigenvectorModel.Objective.REWEIGHTED;
    Refusal.checkApplies(
        priors.penaltyWeights() == null || sparsifies,
        "--penalty-weights",
        "--refine above 0, or --objective l1 or reweighted");
  }

  /** Refuses what needs an eigendecomposition in each step, or several starts. */
  void checkCoupled() {
    String coupled = "coupled periods";
    Refusal.checkWithout(distance != Distance.SPECTRAL, "--distance spectral", coupled);
    Refusal.checkWithout(
        objective != EigenvectorModel.Objective.FIEDLER
            && objective != EigenvectorModel.Objective.REWEIGHTED,
        "--objective fiedler or reweighted",
        coupled);
  }

  /** What is known of the edges among a matrix's active nodes. */
  EdgePrior prior(Similarity input, FitContext context) throws IOException {
    return input.amongActive(priors.prior(input.nodes(), false, context));
  }

  Templates templates(Similarity input, boolean filter, EdgePrior prior) {
    return Templates.of(
            input.matrix(),
            shift == Kind.LAPLACIAN,
            Objects.requireNonNullElse(templates, input.active().length),
            filter,
            (double) input.samples())
        .restricted(prior);
  }

  /** The model, whose defaults are recorded. Coupled periods are never reweighted. */
  TemplateModel model(Similarity input, EdgePrior prior, boolean coupled, Journal journal) {
    if (model == Model.WEIGHTED) {
      int rounds = Objects.requireNonNullElse(refine, USUAL_ROUNDS);
      journal.resolved("refine", rounds);
      return new WeightedModel(rounds, solver.stopping());
    }
    EigenvectorModel.Objective used =
        Objects.requireNonNullElse(
            objective,
            shift == Kind.LAPLACIAN && !coupled
                ? EigenvectorModel.Objective.REWEIGHTED
                : EigenvectorModel.Objective.L1);
    List<String> nodes = input.activeNodes();
    int fixed =
        anchor == null
            ? IntStream.range(0, nodes.size())
                .filter(node -> !input.isBarred(prior, node))
                .findFirst()
                .orElseThrow()
            : nodes.indexOf(
                SourceTable.ofNames("the set of nodes that vary", nodes)
                    .require(anchor, "for --anchor")
                    .name());
    Refusal.checkRange(
        !input.isBarred(prior, fixed),
        "--anchor",
        "a node that may have an edge",
        Words.quote(nodes.get(fixed)));
    journal.resolved("objective", used);
    journal.resolved("distance", Objects.requireNonNullElse(distance, Distance.FROBENIUS));
    journal.resolved("anchor", nodes.get(fixed));
    return new EigenvectorModel(
        used,
        distance == Distance.SPECTRAL,
        Objects.requireNonNullElse(epsilon, Double.NaN),
        fixed,
        solver.stopping());
  }

  /** The result of a solution. */
  GraphResult result(Similarity input, TemplateModel.Solution found) {
    return pruning.result(input, found.shift(), found.graph(), found::graph, found.certificate());
  }

  /**
   * Learns the graph, and says what cannot be identified.
   *
   * @param earlier of the step that gave the matrix
   */
  GraphResult learn(Similarity input, boolean filter, Certificate earlier, FitContext context)
      throws IOException {
    Journal journal = context.journal();
    EdgePrior prior = prior(input, context);
    TemplateModel chosen = model(input, prior, false, journal);
    Templates templates =
        context.base().onDriver("templates", () -> templates(input, filter, prior));
    if (Vectors.largest(templates.gaps()) == 0) {
      throw new Refusal(
          "all eigenvalues of the matrix are equal, as those of white noise are, so every graph"
              + " fits it alike. Check the input.");
    }
    TemplateModel.Solution found =
        journal.stage(
            "solve",
            () ->
                chosen.learn(templates, context.engine().workers("solving"), context.milestones()));
    boolean identifiable = templates.identifies();
    warnOfDoubts(journal, templates, identifiable);
    long n = templates.size();
    if (n > 3 && found.graph().edgeCount() > 0.4 * (double) (n * (n - 1))) {
      journal.warn(
          "nearly all pairs are edges. For a sparse graph use the defaults, or --objective"
              + " reweighted.");
    }
    GraphResult result =
        result(input, found)
            .withCertificate(found.certificate().and(earlier))
            .withFact("identifiable", identifiable)
            .withFact("unresolved_template_pairs", templates.unresolved());
    String remark = "distance from the templates: " + Words.number(found.distance());
    if (Double.isNaN(found.least())) {
      return result.withRemark(remark);
    }
    if (epsilon != null && epsilon < found.least()) {
      journal.warn(
          "no shift is within --epsilon "
              + Words.number(epsilon)
              + " of the templates. The least feasible is "
              + Words.number(found.least())
              + ", and that is used.");
    }
    journal.resolved("epsilon", found.bound());
    return result
        .withFact("least_epsilon", found.least())
        .withRemark(remark + "; the least is " + Words.number(found.least()));
  }

  /** Says what the templates cannot identify. */
  static void warnOfDoubts(Journal journal, Templates templates, boolean identifiable) {
    long n = templates.size();
    if (templates.samples() > 0 && templates.samples() < 10.0 * (double) n) {
      journal.warn(
          "there are too few samples for the eigenvectors of "
              + Words.count(n, "node")
              + ": "
              + Words.number(templates.samples())
              + " cannot identify the graph, which takes hundreds for each node. Compare with"
              + " 'learn glasso'.");
    } else if (templates.unresolved() > 0) {
      journal.warn(
          Words.count(templates.unresolved(), "pair")
              + " of eigenvectors, of "
              + n * (n - 1) / 2
              + ", cannot be identified, since their eigenvalues are nearly equal or are left out."
              + " In those directions only the constraints and sparsity settle the graph.");
    } else if (!identifiable) {
      journal.notice(
          "other graphs have these eigenvectors too, so the templates do not identify this one. The"
              + " model chooses among them.");
    }
  }
}
