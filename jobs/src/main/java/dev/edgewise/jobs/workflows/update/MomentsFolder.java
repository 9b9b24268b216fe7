package dev.edgewise.jobs.workflows.update;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.jobs.statistics.events.CascadeSums;
import dev.edgewise.jobs.statistics.moments.MomentsFile;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.statistics.moments.StoredSymptoms;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.DistributedTable;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * All that a folder of moments holds.
 *
 * @param ledger null if it is not known which rows they count
 * @param tails the last rows of each segment
 * @param watched for cascades, those that later events may belong to
 */
record MomentsFolder(
    StoredMoments.Form form,
    List<String> nodes,
    Weighted sums,
    long droppedRows,
    @Nullable CountedFiles ledger,
    List<Observation> tails,
    CascadeSums.@Nullable State watched,
    StoredSymptoms noted) {
  /** Of moments that came without their rows, and cannot be updated. */
  static MomentsFolder closed(NodeMoments moments) {
    return new MomentsFolder(
        StoredMoments.Form.SAMPLES,
        moments.nodes(),
        Weighted.of(moments.moments()),
        moments.droppedRows(),
        null,
        List.of(),
        null,
        StoredSymptoms.NONE);
  }

  static MomentsFolder read(Context context, StoredMoments stored) throws IOException {
    Manifest manifest = stored.manifest();
    History history =
        manifest.strings("files").contains(History.FILE)
            ? History.read(context.sources().storage(), manifest.folder())
            : migrated(context, stored);
    NodeMoments moments = stored.read(context, stored.form().file());
    CascadeSums.Clock clock = history.clock();
    return new MomentsFolder(
        stored.form(),
        moments.nodes(),
        Weighted.restore(moments.moments(), history.rows(), history.scale()),
        moments.droppedRows(),
        new CountedFiles(history.files()),
        history.tails().stream().map(History.Tail::row).toList(),
        clock == null ? null : CascadeSums.State.read(context, stored, clock),
        StoredSymptoms.read(context.sources().storage(), manifest));
  }

  long rows() {
    return sums.moments().count();
  }

  /** What is added to a stored mean to give the node's. Delays are stored less the horizon. */
  double shift() {
    return watched == null ? 0 : watched.clock().horizon();
  }

  /** The moments as methods use them. */
  NodeMoments moments() {
    return new NodeMoments(nodes, sums.standardised(), droppedRows);
  }

  MomentsFolder with(CountedFiles other) {
    return new MomentsFolder(form, nodes, sums, droppedRows, other, tails, watched, noted);
  }

  void write(Storage storage, OutputFolder folder) throws IOException {
    MomentsFile.write(storage, folder.entry(form.file()), moments());
    if (noted.symptoms().count() > 0) {
      noted.write(storage, folder.entry(StoredSymptoms.FILE));
    }
    if (ledger != null) {
      new History(
              History.VERSION,
              rows(),
              sums.scale(),
              ledger.entries(),
              tails.stream().map(History.Tail::of).toList(),
              watched == null ? null : watched.clock())
          .write(storage, folder);
    }
    if (watched != null) {
      MomentsFile.write(
          storage,
          folder.entry(CascadeSums.SETTLED),
          new NodeMoments(nodes, watched.closed().standardised(), 0));
      DistributedTable<Integer> carried = watched.carried();
      if (carried == null) {
        folder.copy(Objects.requireNonNull(watched.stored()).folder(), CascadeSums.CARRIED);
      } else {
        folder.write(carried, List.of(Format.PARQUET));
      }
    }
  }

  /** Moments that were stored without a history have the paths of their files in the manifest. */
  private static History migrated(Context context, StoredMoments stored) {
    Manifest manifest = stored.manifest();
    List<String> inputs = manifest.strings("inputs");
    if (inputs.stream().anyMatch(input -> input.endsWith("/" + stored.form().file()))) {
      throw new Refusal(
          stored.name()
              + " was made from other stored moments, and does not know which rows it counts."
              + " Update those instead.");
    }
    context
        .journal()
        .warn(
            stored.name()
                + " knows the files that it counts only by their paths, so one that has moved would"
                + " count again"
                + (manifest.parameter("transform").asText().endsWith("diff")
                    ? ", and it has no last row to take a difference from."
                    : "."));
    return new History(
        History.VERSION,
        manifest.fields().path("samples").asLong(),
        1,
        inputs.stream().map(input -> new CountedFiles.Entry(input, 0, 0, "")).toList(),
        List.of(),
        null);
  }
}
