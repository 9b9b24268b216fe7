package dev.edgewise.jobs.updates;

import dev.edgewise.jobs.cascades.CascadeSums;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.moments.Companions;
import dev.edgewise.jobs.moments.Needs;
import dev.edgewise.jobs.moments.NodeMoments;
import dev.edgewise.jobs.moments.SignalOptions;
import dev.edgewise.jobs.moments.StoredMoments;
import dev.edgewise.jobs.moments.Summary;
import dev.edgewise.jobs.moments.TableOptions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.rows.Ends;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Observation;
import dev.edgewise.jobs.series.SeriesScan;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.Vectors;
import dev.edgewise.moments.Moments;
import dev.edgewise.moments.MomentsAccumulator;
import dev.edgewise.moments.Weighted;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Sums the files that earlier moments do not count, and joins the two. */
final class Update {
  private final Run run;
  private final SignalOptions input;
  private final FormOptions forms;
  private final UpdateOptions options;
  private final @Nullable Stock earlier;
  private Format usualFormat = Format.PARQUET;

  /** The new rows, while they are independent samples and all that there is. */
  private @Nullable Summary scanned;

  Update(
      Run run,
      SignalOptions input,
      FormOptions forms,
      UpdateOptions options,
      @Nullable Stock earlier) {
    this.run = run;
    this.input = input;
    this.forms = forms;
    this.options = options;
    this.earlier = earlier;
  }

  Stock run() throws IOException {
    boolean cascades = forms.form() == StoredMoments.Form.CASCADES;
    Ledger counted = earlier == null ? Ledger.EMPTY : Objects.requireNonNull(earlier.ledger());
    Ledger.Intake intake =
        counted.take(
            run, input.source().files(run, cascades ? "events" : "signals"), options.reusesNames());
    if (earlier != null && intake.fresh().isEmpty()) {
      return unchanged(earlier, intake);
    }
    if (reach() > 0 && input.rowOptions().timeColumn() == null) {
      counted.checkOrder(intake.fresh(), run.journal());
    }
    input.source().keepOnly(intake.fresh());
    Stock stock;
    try {
      stock = cascades ? addCascades() : forms.lags() > 0 ? addWindows() : addSamples();
    } catch (Refusal e) {
      if (earlier == null || !(e.getCause() instanceof TableOptions.NoRows)) {
        throw e;
      }
      return unchanged(earlier, intake);
    }
    checkUntouched(intake.fresh());
    if (scanned == null) {
      NodeMoments all = new NodeMoments(stock.nodes(), stock.sums().moments(), stock.droppedRows());
      all.checkUsable(2);
      all.warnOfConstants(run.journal());
      if (!cascades && options.forgetting() == 1 && stock.droppedRows() > stock.rows()) {
        throw new Refusal(
            "missing values would have dropped "
                + Words.count(stock.droppedRows(), "row")
                + ", and left "
                + stock.rows()
                + ". Leave the worst columns out with --exclude, or fill them in.");
      }
    }
    return stock.with(intake.ledger());
  }

  /** The result, with its rows where it has no others. */
  Summary summary(Stock stock) {
    return scanned != null ? scanned : Summary.of(stock.moments(), usualFormat);
  }

  private int reach() {
    return forms.lags() + input.rowOptions().transform().reach();
  }

  private Stock unchanged(Stock stock, Ledger.Intake intake) {
    run.journal().notice("there are no new rows, so the moments stay as they were.");
    return stock.with(intake.ledger());
  }

  /** Rows that were added during the scan would be counted without being in the ledger. */
  private void checkUntouched(List<FileStatus> files) throws IOException {
    Set<String> now =
        input
            .source()
            .files(run, forms.form() == StoredMoments.Form.CASCADES ? "events" : "signals")
            .stream()
            .map(Update::stamp)
            .collect(Collectors.toSet());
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

  private Stock addSamples() throws IOException {
    Summary summary =
        input.read(
            run, new Needs("", true, true, 0, earlier == null ? 2 : 0, Set.of()), Companions.NONE);
    usualFormat = summary.usualFormat();
    if (earlier == null) {
      scanned = summary;
      summary.signals().warnOfConstants(run.journal());
    }
    Partitions<Keys.Cursor> levels = summary.levels();
    return join(
        summary.signals(),
        levels == null
            ? new Ends(0)
            : levels
                .map((index, rows) -> Ends.of(rows, 1))
                .reduce("finding the last rows", Ends::then, 1 << 20));
  }

  private Stock addWindows() throws IOException {
    SeriesScan.Scanned found =
        new SeriesScan(input.source(), input.selection(), input.rowOptions())
            .sum(run, nodes -> forms.lags(), 1, false, true);
    usualFormat = found.series().usualFormat();
    return join(
        new NodeMoments(found.series().nodes(), found.series().windows(), found.droppedRows()),
        found.ends());
  }

  private Stock addCascades() throws IOException {
    CascadeSums.Added added =
        forms
            .cascadeSums(input)
            .add(
                run,
                earlier == null ? List.of() : earlier.nodes(),
                earlier == null ? null : earlier.watched(),
                options.forgetting());
    usualFormat = added.usualFormat();
    return new Stock(forms.form(), added.nodes(), added.all(), 0, null, List.of(), added.state());
  }

  private Stock join(NodeMoments found, Ends ends) {
    if (earlier == null) {
      return new Stock(
          forms.form(),
          found.nodes(),
          Weighted.of(found.moments()),
          found.droppedRows(),
          null,
          tails(ends),
          null);
    }
    int[] order = order(earlier.nodes(), found.nodes());
    Ends later = ends.select(order);
    Ends before = new Ends(reach());
    earlier.tails().forEach(before::accept);
    Moments added = across(before.seams(later), order.length).merge(found.select(order).moments());
    return new Stock(
        forms.form(),
        earlier.nodes(),
        earlier.sums().discounted(options.forgetting()).merge(Weighted.of(added)),
        earlier.droppedRows() + found.droppedRows(),
        null,
        tails(before.then(later)),
        null);
  }

  private List<Observation> tails(Ends ends) {
    if (ends.isLost()) {
      run.journal()
          .warn(
              "there are too many segments to keep their last rows, so at an update each begins"
                  + " anew.");
    }
    return ends.tails();
  }

  /** The windows, or the differences, that reach from new rows back to earlier ones. */
  private Moments across(List<List<Observation>> seams, int nodes) {
    int differences = input.rowOptions().transform().reach();
    int reach = reach();
    double[] window = new double[nodes * (forms.lags() + 1)];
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
    Names names = new Names();
    found.forEach(names::numberOf);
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
