package dev.edgewise.jobs.workflows.update;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.jobs.signals.RowKeys;
import dev.edgewise.jobs.signals.SegmentEnds;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.NoRows;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.dataset.DatasetTable;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.statistics.InputRequirements;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.TableInput;
import dev.edgewise.jobs.statistics.events.CascadeSums;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.NodeMoments;
import dev.edgewise.jobs.statistics.moments.SampleMoments;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.statistics.moments.StoredSymptoms;
import dev.edgewise.jobs.statistics.series.SeriesScan;
import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Sums the files that earlier moments do not count, and joins the two. */
final class Update {
  private final Context context;
  private final SignalOptions input;
  private final FormOptions forms;
  private final UpdateOptions options;
  private final @Nullable MomentsFolder earlier;

  /** The new rows, while they are independent samples and all that there is. */
  private @Nullable SampleMoments scanned;

  Update(
      Context context,
      SignalOptions input,
      FormOptions forms,
      UpdateOptions options,
      @Nullable MomentsFolder earlier) {
    this.context = context;
    this.input = input;
    this.forms = forms;
    this.options = options;
    this.earlier = earlier;
  }

  MomentsFolder run() throws IOException {
    boolean cascades = forms.form() == StoredMoments.Form.CASCADES;
    CountedFiles counted =
        earlier == null ? CountedFiles.EMPTY : Objects.requireNonNull(earlier.ledger());
    boolean selected =
        context.sources().snapshots().isSelected(input.source().input())
            || !context.sources().isStored(input.source().input());
    if (!options.reusedNames()) {
      counted.checkUnselected(context.sources().snapshots().describe(input.source().input()));
    }
    CountedFiles.Intake intake = selected ? takeRows(counted) : takeFiles(counted);
    if (earlier != null
        && (selected ? intake.ledger().equals(counted) : intake.fresh().isEmpty())) {
      return unchanged(earlier, intake);
    }
    MomentsFolder contents;
    try {
      contents = cascades ? addCascades() : forms.lagCount() > 0 ? addWindows() : addSamples();
    } catch (Refusal e) {
      if (earlier == null || !(e.getCause() instanceof NoRows)) {
        throw e;
      }
      return unchanged(earlier, intake);
    }
    if (!selected) {
      checkUntouched(intake.fresh());
    }
    if (scanned == null) {
      NodeMoments all =
          new NodeMoments(contents.nodes(), contents.sums().moments(), contents.droppedRows());
      all.checkUsable(2);
      all.warnOfConstants(context.journal());
      if (!cascades && options.forgetting() == 1 && contents.droppedRows() > contents.rows()) {
        throw new Refusal(
            "missing values would have dropped "
                + Words.count(contents.droppedRows(), "row")
                + ", and left "
                + contents.rows()
                + ". Leave the worst columns out with --exclude, or fill them in.");
      }
    }
    return contents.with(intake.ledger());
  }

  /** The result, with its rows where it has no others. */
  SampleMoments summary(MomentsFolder contents) {
    return scanned != null ? scanned : SampleMoments.of(contents.moments());
  }

  /** Notes the rows of a query or of a table in memory as one entry of the ledger. */
  private CountedFiles.Intake takeRows(CountedFiles counted) throws IOException {
    TableName name = input.source().input();
    if (!context.sources().snapshots().isSelected(name)) {
      // A table in memory has no name but its contents.
      SourceTable held = context.sources().table(name);
      String checksum = checksum(held);
      return new CountedFiles.Intake(
          List.of(),
          counted
              .withRows("table " + checksum, (long) held.estimatedRows(), checksum, false)
              .orElse(counted));
    }
    if (context.sources().isStored(name) && counted.hasAll(files().files())) {
      return new CountedFiles.Intake(List.of(), counted);
    }
    DatasetTable rows = context.sources().selection(name, ownTable()).table();
    return new CountedFiles.Intake(
        List.of(),
        rows.estimatedRows() == 0
            ? counted
            : counted
                .withRows(
                    context.sources().snapshots().describe(name),
                    (long) rows.estimatedRows(),
                    rows.checksum(),
                    options.reusedNames())
                .orElse(counted));
  }

  private static String checksum(SourceTable table) throws IOException {
    Projection all =
        new Projection(
            table.columns().stream().filter(Column::isNumeric).toList(),
            table.columns().stream().filter(column -> !column.isNumeric()).toList());
    CRC32C sum = new CRC32C();
    ByteBuffer numbers = ByteBuffer.allocate(Double.BYTES * all.numbers().size());
    try (Rows rows = table.read(all)) {
      while (rows.next()) {
        numbers.asDoubleBuffer().put(rows.numbers());
        sum.update(numbers.array());
        IntStream.range(0, all.texts().size())
            .forEach(k -> sum.update((rows.text(k) + "\n").getBytes(StandardCharsets.UTF_8)));
      }
    }
    return Checksum.of(table.columns() + " " + table.estimatedRows() + " " + sum.getValue());
  }

  /** Leaves only the files that are new in the input. */
  private CountedFiles.Intake takeFiles(CountedFiles counted) throws IOException {
    InputFiles found = files();
    DeltaTable delta = found.delta();
    if (delta != null && !options.reusedNames()) {
      counted.checkAppended(delta);
    }
    CountedFiles.Intake intake = counted.take(context, found.files(), options.reusedNames());
    if (delta == null
        && !intake.fresh().isEmpty()
        && reach() > 0
        && input.rows().timeColumn() == null) {
      counted.checkOrder(intake.fresh(), context.journal());
    }
    context.sources().keepOnly(input.source().input(), intake.fresh());
    return intake;
  }

  private InputFiles files() throws IOException {
    return context.sources().files(input.source().input(), ownTable());
  }

  private String ownTable() {
    return forms.cascades() ? "events" : "signals";
  }

  private int reach() {
    return forms.lagCount() + input.transform().reach();
  }

  private MomentsFolder unchanged(MomentsFolder contents, CountedFiles.Intake intake) {
    context.journal().notice("there are no new rows, so the moments stay as they were.");
    return contents.with(intake.ledger());
  }

  /** Rows that were added during the scan would be counted without being in the ledger. */
  private void checkUntouched(List<FileStatus> files) throws IOException {
    Set<String> now = files().files().stream().map(Update::stamp).collect(Collectors.toSet());
    for (FileStatus file : files) {
      if (!now.contains(stamp(file))) {
        throw new Refusal(
            Storage.display(file.getPath())
                + " changed while it was read. Run this again once it is whole.");
      }
    }
  }

  private static String stamp(FileStatus file) {
    return file.getPath() + " " + file.getLen() + " " + file.getModificationTime();
  }

  private MomentsFolder addSamples() throws IOException {
    SampleMoments summary =
        new TableInput(input.source().open("signals", context), input, ResamplingNeeds.NONE, null)
            .moments(
                InputRequirements.COVARIANCE.withLeastSamples(earlier == null ? 2 : 0), context);
    if (earlier == null) {
      scanned = summary;
      summary.named().warnOfConstants(context.journal());
    }
    Partitions<RowKeys.Cursor> levels =
        summary.summed() == null ? null : summary.rows().how().levels();
    return join(
        summary,
        levels == null
            ? new SegmentEnds(0)
            : levels
                .map((index, rows) -> SegmentEnds.of(rows, 1))
                .reduce("finding the last rows", SegmentEnds::then, 1 << 20));
  }

  private MomentsFolder addWindows() throws IOException {
    SeriesScan.Scanned found =
        new SeriesScan(input.source().open("signals", context), input)
            .sum(context, nodes -> forms.lagCount(), 1, false, true);
    return join(found.series().windows(), found.ends());
  }

  private MomentsFolder addCascades() throws IOException {
    CascadeSums.Added added =
        forms
            .cascadeSums(input)
            .add(
                context,
                earlier == null ? List.of() : earlier.nodes(),
                earlier == null ? null : earlier.watched(),
                options.forgetting());

    return new MomentsFolder(
        forms.form(),
        added.nodes(),
        added.all(),
        0,
        null,
        List.of(),
        added.state(),
        StoredSymptoms.NONE);
  }

  private MomentsFolder join(SampleMoments scan, SegmentEnds ends) {
    NodeMoments found = scan.named();
    if (earlier == null) {
      return new MomentsFolder(
          forms.form(),
          found.nodes(),
          Weighted.of(found.moments()),
          found.droppedRows(),
          null,
          tails(ends),
          null,
          StoredSymptoms.of(scan, input.rows()));
    }
    int[] order = order(earlier.nodes(), found.nodes());
    SegmentEnds later = ends.select(order);
    SegmentEnds before = new SegmentEnds(reach());
    earlier.tails().forEach(before::accept);
    Moments added = across(before.seams(later), order.length).merge(found.select(order).moments());
    return new MomentsFolder(
        forms.form(),
        earlier.nodes(),
        earlier.sums().discounted(options.forgetting()).merge(Weighted.of(added)),
        earlier.droppedRows() + found.droppedRows(),
        null,
        tails(before.then(later)),
        null,
        earlier.noted().then(scan.symptoms().select(order)));
  }

  private List<Observation> tails(SegmentEnds ends) {
    if (ends.isLost()) {
      context
          .journal()
          .warn(
              "there are too many segments to keep their last rows, so at an update each begins"
                  + " anew.");
    }
    return ends.tails();
  }

  /** The windows, or the differences, that reach from new rows back to earlier ones. */
  private Moments across(List<List<Observation>> seams, int nodes) {
    int differences = input.transform().reach();
    int reach = reach();
    double[] window = new double[nodes * (forms.lagCount() + 1)];
    try (MomentsAccumulator sums = MomentsAccumulator.wide(window.length)) {
      for (List<Observation> seam : seams) {
        for (int end = reach; end < seam.size(); end++) {
          for (int k = 0; k < window.length; k++) {
            int row = end - k / nodes;
            window[k] =
                seam.get(row).values()[k % nodes]
                    - (differences == 0 ? 0 : seam.get(row - 1).values()[k % nodes]);
          }
          if (Vectors.isFinite(window, window.length)) {
            sums.accept(window);
          }
        }
      }
      return sums.moments();
    }
  }

  /** Where each stored node is among the new ones, which must be the same. */
  private static int[] order(List<String> stored, List<String> found) {
    Names names = Names.of(found);
    Set<String> known = new HashSet<>(stored);
    List<String> lacking = stored.stream().filter(node -> names.find(node) < 0).toList();
    List<String> extra = found.stream().filter(node -> !known.contains(node)).toList();
    if (!lacking.isEmpty() || !extra.isEmpty()) {
      throw new Refusal(
          "the input does not have the nodes of --update:"
              + (lacking.isEmpty() ? "" : " it lacks numbers for " + Words.names(lacking) + ".")
              + (extra.isEmpty()
                  ? ""
                  : " it adds " + Words.names(extra) + ", which --exclude would leave out.")
              + " For other nodes, run 'moments' on all rows without --update.");
    }
    return stored.stream().mapToInt(names::find).toArray();
  }
}
