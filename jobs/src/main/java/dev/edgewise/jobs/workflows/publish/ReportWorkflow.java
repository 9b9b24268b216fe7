package dev.edgewise.jobs.workflows.publish;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.results.report.NodeAttributes;
import dev.edgewise.jobs.results.report.Page;
import dev.edgewise.jobs.results.report.ReportTable;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.Path;

/** Makes the page again from a stored output, of which nothing else changes. */
@Command(
    name = "report",
    help = "Write report.html again in a result, perhaps with what is known about the nodes.",
    examples = "--input result --node-attributes stations.csv")
public record ReportWorkflow(
    @Option(
            label = "DIR",
            required = true,
            help = "A folder written by learn, compare, analyze or evaluate.")
        TableName input,
    @Group NodeAttributes attributes)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Storage storage = run.storage();
    Path folder = run.sources().path(input);
    Replacement.recover(storage, folder, run.journal());
    Manifest manifest =
        Manifest.find(storage, folder)
            .filter(
                found -> !found.is(Manifest.Kind.MOMENTS) && !found.is(Manifest.Kind.SIMULATION))
            .orElseThrow(
                () ->
                    new Refusal(
                        Storage.display(folder)
                            + " is no finished output of learn, compare, analyze or evaluate. Check"
                            + " the path."));
    Refusal.checkApplies(
        attributes.nodeAttributes() == null
            || manifest.is(Manifest.Kind.GRAPH)
            || manifest.is(Manifest.Kind.COMPARISON),
        "--node-attributes",
        "an output of learn or compare");
    if (manifest.is(Manifest.Kind.GRAPH) && !manifest.has("edges")) {
      throw new Refusal(
          Storage.display(folder)
              + " has its graph only as GraphML. Learn it again with csv or parquet in --format.");
    }
    Path page = new Path(folder, Destination.REPORT);
    if (storage.exists(page) && !Destination.isReport(storage, page)) {
      throw new Refusal(
          Storage.display(page)
              + " was not written by Edgewise, and will not be replaced. Move it away.");
    }
    List<ReportTable> sources = new ArrayList<>();
    for (String name : Page.TABLES) {
      if (manifest.has(name)) {
        sources.add(ReportTable.of(name, run.sources().table(manifest, name), Set.of()));
      }
    }
    byte[] bytes =
        Page.of(
            manifest.fields(),
            manifest.fields().path("nodes").asInt(),
            sources,
            attributes.open(run.sources()),
            run.journal());
    Destination.claim(storage, folder, true, List.of()).add(manifest, Destination.REPORT, bytes);
    run.say("report: " + Storage.display(page));
  }
}
