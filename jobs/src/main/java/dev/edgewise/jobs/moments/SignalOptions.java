package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.InputTable;
import dev.edgewise.jobs.input.Projection;
import dev.edgewise.jobs.input.Scan;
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

/** The input of every command that works from the moments of independent samples. */
public final class SignalOptions {
  @Mixin private TableOptions source = new TableOptions();
  @Mixin private NodeOptions selection = new NodeOptions();

  /** Moments, and the output format that suits where they came from. */
  public record Summary(NodeMoments signals, Format usualFormat) {}

  public String path() {
    return source.path();
  }

  /** Scans the input, or opens the moments that it stores. */
  public Summary summarise(Run run) throws IOException {
    Summary summary = read(run, Companions.NONE);
    summary.signals().warnOfConstants(run.journal());
    return summary;
  }

  /** The same with the nodes' companions among the variables, and with no word on constants. */
  public Summary read(Run run, Companions companions) throws IOException {
    Path path = run.storage().resolve("--input", source.path());
    Optional<Manifest> manifest = Manifest.find(run.storage(), path);
    if (manifest.isEmpty() && run.storage().exists(new Path(path, MomentsFile.NAME))) {
      throw new Refusal(
          Storage.display(path)
              + " has moments but no manifest.json, so it was never finished. Run 'moments'"
              + " again.");
    }
    boolean stored =
        companions.file() == null
            && manifest.filter(found -> found.is(Manifest.Kind.MOMENTS)).isPresent();
    Summary summary = stored ? load(run, path, companions.prefix()) : scan(run, companions);
    summary.signals().checkUsable();
    return summary;
  }

  private Summary scan(Run run, Companions companions) throws IOException {
    InputTable table = source.open(run, "signals");
    List<Column> nodes = selection.nodes(table, List.of(), companions.prefix(), run.journal());
    Plan plan =
        selection.plan(run, table, companions.file() == null ? nodes.size() : 2 * nodes.size(), 1);
    Scan scan = Scan.of(run.storage(), table, plan.tasks(), new Projection(nodes, List.of()));
    NodeMoments signals =
        run.journal()
            .stage(
                "moments",
                () ->
                    MomentsPass.run(
                        run.engine(),
                        run.journal(),
                        companions.join(run, scan),
                        source.missing(),
                        plan));
    return new Summary(signals, TableOptions.usualFormat(table));
  }

  private Summary load(Run run, Path folder, String prefix) throws IOException {
    Plan.Shape shape = selection.shape;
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
      if (source.missing() == Missing.ERROR) {
        throw new Refusal(
            loss + " Fill them in and run 'moments' again, or use --missing drop-rows.");
      }
      run.journal().warn(loss);
    }
    int[] kept = selection.among(stored.nodes(), Storage.display(folder), prefix);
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
