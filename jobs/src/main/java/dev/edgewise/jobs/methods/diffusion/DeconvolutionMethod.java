package dev.edgewise.jobs.methods.diffusion;

import dev.edgewise.diffusion.Deconvolution;
import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.ChanceCheck;
import dev.edgewise.jobs.fit.DataProfile;
import dev.edgewise.jobs.fit.FitContext;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.fit.Scaling;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.statistics.Statistic;
import dev.edgewise.jobs.statistics.moments.Similarity;
import dev.edgewise.solving.Certificate;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Direct links from total ones, in closed form. */
@Command(
    name = "deconvolution",
    help = "Direct links from a matrix that also holds those along paths. Undirected.",
    examples = "--input similarity.csv --layout matrix --output result --edges 200")
public record DeconvolutionMethod(
    @Option(
            label = "R",
            usual = "0.9",
            range = "(0,1)",
            help = "The matrix is scaled down if the links' spectral radius would pass this.")
        double radius,
    @Group Pruning pruning,
    @Group(defaults = Scaling.OFF) Scaling scaling)
    implements Method<Similarity>, Method.Compared {
  private static final int MATRICES = 8;
  private static final int USUAL_DEGREE = 10;

  @Override
  public Statistic<Similarity> statistic() {
    return (input, context) -> input.similarity(scaling.standardize(), MATRICES, context);
  }

  @Override
  public Set<Finding.Code> tolerates() {
    return COMMON_MODE;
  }

  @Override
  public GraphResult fit(Similarity total, FitContext context) throws IOException {
    Deconvolution found =
        context.base().onDriver("solve", () -> Deconvolution.of(total.matrix(), radius));
    GraphResult result =
        pruning
            .result(
                total,
                found.direct(),
                found.graph(),
                () -> usual(found, total.samples(), context.journal()),
                Certificate.EXACT)
            .withFact("scale", found.scale());
    ChanceCheck.check(total, result.graph(), context.journal());
    return found.scale() == 1
        ? result
        : result.withRemark(
            "the matrix was multiplied by " + Words.number(found.scale()) + " for --radius");
  }

  @Override
  public String obstacleToCrossValidation() {
    return "the indirect links that this method removes also help to predict a node";
  }

  @Override
  public boolean suits(DataProfile data) {
    return false;
  }

  /**
   * Without a number of samples the noise is unknown, unless exact zeros show that there is none.
   */
  private static Graph usual(Deconvolution found, long samples, Journal journal) {
    Graph all = found.graph();
    Optional<Graph> exact = samples > 0 ? Optional.empty() : found.beyondRounding();
    if (exact.isPresent()) {
      return exact.get();
    }
    Graph clear = samples > 0 ? found.beyondNoise((double) samples) : all;
    Graph kept = clear.select(clear.strongest(USUAL_DEGREE * all.nodes() / 2));
    if (kept.edgeCount() < all.edgeCount()) {
      journal.notice(
          "the edges are the strongest links"
              + (samples > 0 ? " beyond sampling noise" : "")
              + ", up to "
              + USUAL_DEGREE
              + " at a node on average. --edges or --threshold chooses otherwise, and the table"
              + " 'coefficients' has all.");
    }
    return kept;
  }
}
