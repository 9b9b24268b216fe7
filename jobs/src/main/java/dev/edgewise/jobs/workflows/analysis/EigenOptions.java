package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.fit.SolverOptions;
import dev.edgewise.jobs.options.Option;

/** When the iteration for a large graph's lowest eigenvectors stops. */
record EigenOptions(
    @Option(
            usual = "1e-3",
            range = "[1e-14,1)",
            help =
                "On a large graph, an eigenvector's residual as a share of the wanted eigenvalues'"
                    + " range.")
        double tol,
    @Option(usual = "10000", range = "[1,)", help = "The most sparse products for that.")
        int maxIterations,
    @Option(help = "If that does not converge, write nothing and exit with status 3.")
        boolean strict,
    @Option(usual = "1", help = "The seed of the random starts.") long seed) {

  SolverOptions solver() {
    return new SolverOptions(tol, maxIterations, strict);
  }
}
