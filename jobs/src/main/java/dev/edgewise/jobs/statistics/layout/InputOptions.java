package dev.edgewise.jobs.statistics.layout;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.source.NoRows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import java.io.IOException;
import java.util.Optional;

/** Where the input is, and what happens to its rows with gaps. */
public record InputOptions(
    @Option(
            required = true,
            settles = "the input",
            help =
                "A file, folder or glob of tables such as CSV, xlsx, Parquet, Delta or h5ad, or a"
                    + " folder written by Edgewise.")
        TableName input,
    @Group QueryOptions query,
    @Option(
            label = "POLICY",
            usual = "drop-rows",
            help =
                "drop-rows, which refuses to lose over half of them; error; or where the method"
                    + " allows, pairwise or mean.")
        Missing missing) {

  public InputOptions {
    input = query.name(input);
  }

  /** Opens the input, or its table of this name if Edgewise wrote it. */
  public SourceTable open(String own, Context context) throws IOException {
    Optional<StoredMoments> stored = StoredMoments.at(context.sources(), input);
    if (stored.isPresent()) {
      throw stored.get().lackRows("'" + context.command() + "'");
    }
    SourceTable table = context.sources().table(input, own);
    if (table.estimatedRows() == 0) {
      throw new Refusal(table.name() + " has column names but no rows.", new NoRows());
    }
    return table;
  }
}
