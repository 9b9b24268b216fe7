package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.InputTable;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.Scatter;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The input of every command that works from the moments of independent samples. */
public final class SignalOptions {
  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description =
          "Required. A file, folder or glob of CSV or Parquet, or a folder written by 'moments' or"
              + " 'simulate'.")
  private String input = "";

  @Mixin private NodeOptions selection = new NodeOptions();

  @Option(
      names = "--missing",
      paramLabel = "POLICY",
      description =
          "drop-rows, which refuses to lose over half of them, or error. Default: drop-rows.")
  private Missing missing = Missing.DROP_ROWS;

  @Option(
      names = "--plan",
      paramLabel = "PLAN",
      description =
          "tall keeps an N x N matrix, and wide N numbers per sample. The answer is the same."
              + " Default: auto, which is tall if that fits.")
  private Plan.Shape shape = Plan.Shape.AUTO;

  /** Moments, and the output format that suits where they came from. */
  public record Summary(NodeMoments signals, Format usualFormat) {}

  public String path() {
    return input;
  }

  /** Scans the input, or opens the moments that it stores. */
  public Summary summarise(Run run) throws IOException {
    Path path = run.storage().resolve("--input", input);
    Optional<Manifest> manifest = Manifest.find(run.storage(), path);
    if (manifest.isEmpty() && run.storage().exists(new Path(path, MomentsFile.NAME))) {
      throw new Refusal(
          Storage.display(path)
              + " has moments but no manifest.json, so it was never finished. Run 'moments'"
              + " again.");
    }
    Summary summary =
        manifest.filter(found -> found.is(Manifest.Kind.MOMENTS)).isPresent()
            ? load(run, path)
            : scan(run, manifest.map(found -> found.table("signals")).orElse(path));
    summary.signals().check(run.journal());
    return summary;
  }

  private Summary scan(Run run, Path path) throws IOException {
    InputTable table = InputTable.open(run.storage(), path);
    List<Column> nodes = selection.nodes(table, run.journal());
    run.read(table.paths());
    Engine engine = run.engine();
    Plan plan =
        Plan.choose(shape, nodes.size(), table.estimatedRows(), table.bytes(), engine.resources());
    run.resolved("plan", plan.shape());
    run.journal()
        .notice(
            Words.of(plan.shape())
                + " plan for "
                + Words.count(nodes.size(), "node")
                + ", in "
                + Words.count(plan.tasks(), "task")
                + ".");
    NodeMoments signals =
        run.journal()
            .stage(
                "moments",
                () ->
                    MomentsPass.run(
                        engine, run.storage(), run.journal(), table, nodes, missing, plan));
    return new Summary(signals, table.parquet() ? Format.PARQUET : Format.CSV);
  }

  private Summary load(Run run, Path folder) throws IOException {
    Path file = new Path(folder, MomentsFile.NAME);
    NodeMoments stored = run.journal().stage("load", () -> MomentsFile.read(run.storage(), file));
    run.read(List.of(Storage.display(file)));
    Plan.Shape storedShape =
        stored.moments().scatter() instanceof Scatter.Factor ? Plan.Shape.WIDE : Plan.Shape.TALL;
    if (shape != Plan.Shape.AUTO && shape != storedShape) {
      throw new Refusal(
          "--plan "
              + Words.of(shape)
              + " does not apply: these moments were stored by the "
              + Words.of(storedShape)
              + " plan. Leave it out.");
    }
    run.resolved("plan", storedShape);
    if (stored.droppedRows() > 0) {
      String loss =
          "these moments leave out "
              + Words.count(stored.droppedRows(), "row")
              + " with missing values.";
      if (missing == Missing.ERROR) {
        throw new Refusal(
            loss + " Fill them in and run 'moments' again, or use --missing drop-rows.");
      }
      run.journal().warn(loss);
    }
    int[] kept = selection.among(stored.nodes(), Storage.display(folder));
    Moments moments =
        kept.length == stored.nodes().size() ? stored.moments() : stored.moments().select(kept);
    return new Summary(
        new NodeMoments(
            Arrays.stream(kept).mapToObj(stored.nodes()::get).toList(),
            moments,
            stored.droppedRows()),
        Format.PARQUET);
  }
}
