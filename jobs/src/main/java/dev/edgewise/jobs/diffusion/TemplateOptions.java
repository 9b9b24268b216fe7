package dev.edgewise.jobs.diffusion;

import dev.edgewise.diffusion.EigenvectorModel;
import dev.edgewise.diffusion.TemplateModel;
import dev.edgewise.diffusion.Templates;
import dev.edgewise.diffusion.WeightedModel;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.learning.Learned;
import dev.edgewise.jobs.learning.SolverOptions;
import dev.edgewise.jobs.moments.Similarity;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.linalg.Backend;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.solving.Certificate;
import dev.edgewise.solving.Workers;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The way from a matrix's eigenvectors to a graph. */
final class TemplateOptions {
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

  @Option(
      names = "--shift",
      paramLabel = "KIND",
      description = "What the signals diffuse by: adjacency or laplacian. Default: adjacency.")
  private Kind kind = Kind.ADJACENCY;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "weighted trusts each eigenvector as far as the data allow. eigenvectors trusts all"
              + " alike. Default: weighted.")
  private Model model = Model.WEIGHTED;

  @Option(
      names = "--refine",
      paramLabel = "ROUNDS",
      description = "For weighted, the most rounds that drop edges the size of noise. Default: 20.")
  private @Nullable Integer rounds;

  @Option(
      names = "--objective",
      paramLabel = "NAME",
      description =
          "For eigenvectors: l1, reweighted, frobenius, max or fiedler. Default: l1, or reweighted"
              + " for a Laplacian.")
  private EigenvectorModel.@Nullable Objective objective;

  @Option(
      names = "--distance",
      paramLabel = "NORM",
      description = "For eigenvectors: frobenius or spectral. Default: frobenius.")
  private @Nullable Distance distance;

  @Option(
      names = "--epsilon",
      paramLabel = "X",
      description =
          "For eigenvectors, how far the shift may be from having them. Default: just above the"
              + " least, or for a Laplacian above the weighted model's.")
  private @Nullable Double epsilon;

  @Option(
      names = "--anchor",
      paramLabel = "NODE",
      description =
          "For eigenvectors, the node whose degree is 1. It must have an edge. Default: the first.")
  private @Nullable String anchor;

  @Option(
      names = "--templates",
      paramLabel = "K",
      description = "Use only the eigenvectors of the K eigenvalues of largest size. Default: all.")
  private @Nullable Integer known;

  @Mixin private Pruning pruning = new Pruning();
  @Mixin private SolverOptions solver = new SolverOptions(1e-7, 10_000, false);

  SolverOptions solver() {
    return solver;
  }

  void check() {
    solver.check();
    pruning.check();
    boolean weighted = model == Model.WEIGHTED;
    Refusal.checkApplies(rounds == null || weighted, "--refine", "--model weighted");
    Refusal.checkApplies(objective == null || !weighted, "--objective", "--model eigenvectors");
    Refusal.checkApplies(distance == null || !weighted, "--distance", "--model eigenvectors");
    Refusal.checkApplies(epsilon == null || !weighted, "--epsilon", "--model eigenvectors");
    Refusal.checkApplies(anchor == null || !weighted, "--anchor", "--model eigenvectors");
    checkRanges();
  }

  private void checkRanges() {
    boolean laplacian = kind == Kind.LAPLACIAN;
    Refusal.checkApplies(
        objective != EigenvectorModel.Objective.FIEDLER || laplacian,
        "--objective fiedler",
        "--shift laplacian");
    Refusal.checkRange(
        rounds == null || (rounds >= (laplacian ? 1 : 0) && rounds <= 100),
        "--refine",
        laplacian
            ? "from 1 to 100 for a Laplacian, since the complete graph fits any templates"
            : "from 0 to 100",
        String.valueOf(rounds));
    Refusal.checkRange(
        epsilon == null || (epsilon >= 0 && Double.isFinite(epsilon)),
        "--epsilon",
        "finite and at least 0",
        String.valueOf(epsilon));
    Refusal.checkRange(
        known == null || known >= 1, "--templates", "at least 1", String.valueOf(known));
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
    objective =
        model == Model.EIGENVECTORS && objective == null
            ? EigenvectorModel.Objective.L1
            : objective;
  }

  Templates templates(Similarity input, boolean filter) {
    return Templates.of(
        input.matrix(),
        kind == Kind.LAPLACIAN,
        Objects.requireNonNullElse(known, input.active().length),
        filter,
        (double) input.samples());
  }

  TemplateModel model(Run run, Similarity input) {
    if (model == Model.WEIGHTED) {
      rounds = Objects.requireNonNullElse(rounds, USUAL_ROUNDS);
      return new WeightedModel(rounds, solver.stopping());
    }
    objective =
        Objects.requireNonNullElse(
            objective,
            kind == Kind.LAPLACIAN
                ? EigenvectorModel.Objective.REWEIGHTED
                : EigenvectorModel.Objective.L1);
    distance = Objects.requireNonNullElse(distance, Distance.FROBENIUS);
    List<String> nodes = input.activeNodes();
    String fixed =
        anchor == null
            ? nodes.get(0)
            : SourceTable.ofNames("the set of nodes that vary", nodes)
                .require(anchor, "for --anchor")
                .name();
    run.resolved("anchor", fixed);
    return new EigenvectorModel(
        objective,
        distance == Distance.SPECTRAL,
        Objects.requireNonNullElse(epsilon, Double.NaN),
        nodes.indexOf(fixed),
        solver.stopping());
  }

  /** The result of a solution. */
  Learned learned(Similarity input, TemplateModel.Solution found) {
    return pruning.learned(input, found.shift(), found.graph(), found::graph, found.certificate());
  }

  /**
   * Learns the graph, and says what cannot be identified.
   *
   * @param earlier of the step that gave the matrix
   */
  Learned learn(Run run, Similarity input, boolean filter, Certificate earlier) throws IOException {
    TemplateModel chosen = model(run, input);
    Workers workers = run.engine().workers("solving");
    Templates templates =
        run.journal()
            .stage("templates", () -> Backend.get().onAllCores(() -> templates(input, filter)));
    if (Vectors.largest(templates.gaps()) == 0) {
      throw new Refusal(
          "all eigenvalues of the matrix are equal, as those of white noise are, so every graph"
              + " fits it alike. Check the input.");
    }
    TemplateModel.Solution found =
        run.journal().stage("solve", () -> chosen.learn(templates, workers));
    Certificate certificate = found.certificate().and(earlier);
    solver.judge(certificate, run.journal());
    boolean identifiable = templates.identifies();
    warnOfDoubts(run.journal(), templates, identifiable);
    long n = templates.size();
    if (n > 3 && found.graph().edgeCount() > 0.4 * (double) (n * (n - 1))) {
      run.journal()
          .warn(
              "nearly all pairs are edges. For a sparse graph use the defaults, or --objective"
                  + " reweighted.");
    }
    Learned learned =
        learned(input, found)
            .withCertificate(certificate)
            .withFact("identifiable", identifiable)
            .withFact("unresolved_template_pairs", templates.unresolved());
    String remark = "distance from the templates: " + Words.number(found.distance());
    if (Double.isNaN(found.least())) {
      return learned.withRemark(remark);
    }
    if (epsilon != null && epsilon < found.least()) {
      run.journal()
          .warn(
              "no shift is within --epsilon "
                  + Words.number(epsilon)
                  + " of the templates. The least feasible is "
                  + Words.number(found.least())
                  + ", and that is used.");
    }
    run.resolved("epsilon", found.bound());
    return learned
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
