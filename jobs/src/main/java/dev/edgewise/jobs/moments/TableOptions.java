package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a table is, and what happens to its rows with gaps. */
public final class TableOptions {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description =
          "Required. A file, folder or glob of CSV, xlsx or Parquet, or a folder written by"
              + " Edgewise.")
  private String input = "";

  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description =
          "drop-rows, which refuses to lose over half of them; error; or where the method allows,"
              + " pairwise or mean. Default: drop-rows.")
  private Missing missing = Missing.DROP_ROWS;

  private @Nullable List<FileStatus> kept;

  /** The cause of the refusal of a table without rows, which an update passes over. */
  public static final class NoRows extends Exception {
    private static final long serialVersionUID = 1;
  }

  public String path() {
    return input;
  }

  public Missing missing() {
    return missing;
  }

  /** The output format for results from a table. */
  public static Format usualFormat(SourceTable table) {
    return table.isTyped() ? Format.PARQUET : Format.CSV;
  }

  /** The files of the input, or of its table of that name if Edgewise wrote it. */
  public List<FileStatus> files(Run run, String name) throws IOException {
    Path path = run.storage().resolve("--input", input);
    return InputFiles.list(
        run.storage(), manifest(run, path).map(found -> found.table(name)).orElse(path));
  }

  /** Leaves out all other files from now on. */
  public void keepOnly(List<FileStatus> files) {
    kept = files;
  }

  /** Opens those files. A table of events may also be NetInf text. */
  public SourceTable open(Run run, String name) throws IOException {
    Path path = run.storage().resolve("--input", input);
    Optional<Manifest> manifest = manifest(run, path);
    SourceTable table =
        run.table(
            path,
            kept == null ? files(run, name) : kept,
            name.equals("events"),
            manifest.isPresent());
    if (table.estimatedRows() == 0) {
      throw new Refusal(table.name() + " has column names but no rows.", new NoRows());
    }

    return run.portion(PeriodPass.Holder.class)
        .map(
            period ->
                period.stripe().division().table(period.stripe().period(), period.stripe().third()))
        .orElse(table);
  }

  private static Optional<Manifest> manifest(Run run, Path path) throws IOException {
    Optional<Manifest> manifest = Manifest.find(run.storage(), path);
    if (manifest.filter(found -> found.is(Manifest.Kind.MOMENTS)).isPresent()) {
      throw new Refusal(
          Storage.display(path)
              + " holds stored moments, and '"
              + run.commandName()
              + "' needs the rows themselves here. Give the original table as --input.");
    }
    return manifest;
  }

  /** The files that are kept, if not all are. */
  public List<String> keptPaths() {
    return kept == null ? List.of() : kept.stream().map(file -> file.getPath().toString()).toList();
  }
}
