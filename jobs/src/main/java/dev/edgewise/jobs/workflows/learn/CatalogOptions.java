package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.fit.EdgeParts;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.dataset.CatalogOutput;
import dev.edgewise.jobs.workflows.run.Run;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The tables of Spark's catalog that take a result beside its folder. */
public record CatalogOptions(
    @Option(
            label = "PREFIX",
            replaces = "output",
            help =
                "Also write PREFIX_edges and PREFIX_vertices to Spark's catalog, with a column"
                    + " run_id. --output is then optional.")
        @Nullable String outputTable,
    @Option(
            label = "ID",
            help =
                "The run's partition in those tables, which a retry replaces. Default: a checksum"
                    + " of the options and the input.")
        @Nullable String runId) {
  public CatalogOptions {
    Refusal.checkApplies(runId == null || outputTable != null, "--run-id", "--output-table");
    Refusal.checkRange(
        runId == null || runId.matches(CatalogOutput.RUN_ID),
        "--run-id",
        "up to 200 letters, digits and the signs _ - . : +",
        Words.quote(String.valueOf(runId)));
  }

  /** The catalog, if it is written to. A run without a folder gets one in the warehouse. */
  Optional<CatalogOutput> open(Run run) throws IOException {
    if (outputTable == null) {
      return Optional.empty();
    }
    CatalogOutput catalog = new CatalogOutput(outputTable, run.diskEngine());
    if (catalog.isTransient()) {
      run.journal()
          .warn(
              "this Spark has no metastore, so the names of the tables last only as long as the"
                  + " process. Their files stay in "
                  + catalog.warehouse()
                  + ".");
    }
    if (!run.values().isGiven("output")) {
      String folder =
          (outputTable + (runId == null ? "" : "." + runId)).replaceAll("[^-\\w.]", "_");
      run.use(
          run.values()
              .with("output", catalog.warehouse() + "/_edgewise/result-" + folder)
              .with("overwrite", "true"));
    }
    return Optional.of(catalog);
  }

  /** Writes the edges last, so that a reader who finds them finds their nodes too. */
  String write(CatalogOutput catalog, GraphResult result, Run run) throws IOException {
    String id = runId != null ? runId : run.fingerprint();
    run.journal().resolved("run-id", id);
    String vertices = catalog.write(result.vertices(), id);
    Optional<EdgeParts> parts = result.parts();
    String edges =
        parts.isPresent()
            ? catalog.write(parts.get().table(result.nodes()), id)
            : catalog.write(result.edges(), id);
    return "tables: " + edges + " and " + vertices + ", where run_id = '" + id + "'";
  }
}
