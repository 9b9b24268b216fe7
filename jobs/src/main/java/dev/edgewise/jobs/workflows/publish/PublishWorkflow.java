package dev.edgewise.jobs.workflows.publish;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;

/** Copies a finished output to the place where others read it. */
@Command(
    name = "publish",
    help = "Copy a finished result, so that the destination never holds a partial one.",
    examples = "--input graphs/2026-03-31 --output graphs/latest --overwrite",
    readsTables = false)
public record PublishWorkflow(
    @Option(label = "DIR", required = true, help = "A folder that Edgewise wrote.") TableName input,
    @Option(label = "DIR", required = true, help = "The folder for the copy.") String output,
    @Option(help = "Replace a folder that Edgewise wrote, once the copy is whole.")
        boolean overwrite,
    @Option(help = "Do nothing if the output is this copy already.") boolean resume)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {
    Storage storage = run.storage();
    Path from = run.sources().path(input);
    Path to = storage.resolve("--output", output);
    Replacement.recover(storage, from, run.journal());
    Replacement.recover(storage, to, run.journal());
    Manifest manifest =
        Manifest.find(storage, from)
            .orElseThrow(
                () ->
                    new Refusal(
                        Storage.display(from)
                            + " is no finished output of Edgewise: it has no manifest.json."));
    Destination destination = Destination.claim(storage, to, overwrite, List.of(from));
    if (resume
        && Manifest.find(storage, to)
            .filter(copy -> copy.fields().equals(manifest.fields()))
            .isPresent()) {
      run.say("already finished: " + output);
      return;
    }
    destination.check();
    OutputFolder.publishCopy(manifest, destination);
    run.say("result: " + output);
  }
}
