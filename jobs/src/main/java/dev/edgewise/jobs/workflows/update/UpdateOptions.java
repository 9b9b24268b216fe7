package dev.edgewise.jobs.workflows.update;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.signals.Transform;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.StoredMoments;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.run.ReadingOptions;
import dev.edgewise.jobs.workflows.run.Run;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Which earlier moments the input is added to, and how. */
record UpdateOptions(
    @Option(
            name = "update",
            label = "DIR",
            help =
                "Earlier moments to add the input to, with their options. Files that they count"
                    + " already are skipped. It may be the output.")
        @Nullable TableName path,
    @Option(
            label = "G",
            usual = "1",
            range = "[0,1]",
            help =
                "With --update, what the earlier samples keep of their weight. A later update takes"
                    + " it on.")
        double forgetting,
    @Option(help = "With --update, a counted file that has other contents now holds only new rows.")
        boolean reusedNames) {
  /** Sums made with other values of these mean something else. */
  private static final List<String> FIXED =
      List.of(
          "lags",
          "cascades",
          "transform",
          "season",
          "time-column",
          "segment-column",
          "covariates",
          "weight-column");

  private static final List<String> USUAL =
      List.of(
          "forgetting",
          "horizon",
          "missing",
          "layout",
          "columns",
          "exclude",
          "sample-column",
          "node-column",
          "value-column",
          "all-samples");

  UpdateOptions {
    Refusal.checkApplies(path != null || forgetting == 1, "--forgetting", "--update");
    Refusal.checkApplies(path != null || !reusedNames, "--reused-names", "--update");
  }

  /**
   * The earlier moments, whose options this run takes on. There are none if they are the output,
   * and that is still to be made.
   */
  @Nullable MomentsFolder open(Run run, Destination destination) throws IOException {
    if (path == null) {
      return null;
    }
    Path folder = run.sources().path(path);
    Optional<StoredMoments> stored = StoredMoments.at(run.sources(), path);
    if (stored.isPresent()) {
      adopt(run, stored.get());
    } else if (destination.isFirstAt(folder)) {
      run.journal()
          .notice(
              "there are no moments at "
                  + Storage.display(folder)
                  + " yet, so these are the first.");
    } else {
      throw new Refusal(
          "--update "
              + Storage.display(folder)
              + " is not a folder that 'moments' wrote. Check the path, or leave it out for the"
              + " first run.");
    }
    SignalOptions input = run.values().bind(SignalOptions.class);
    String obstacle =
        input.selection().layout() == NodeOptions.Layout.MATRIX
            ? "--layout matrix"
            : !input.rows().isPlain()
                ? "--covariates, --weight-column or such a --transform"
                : input.transform() == Transform.RANK
                    ? "--transform rank"
                    : input.missing().keepsRows() ? "--missing " + Words.of(input.missing()) : "";
    if (!obstacle.isEmpty()) {
      throw new Refusal(
          "moments with "
              + obstacle
              + " cannot be updated, since that depends on all rows at once. Run 'moments' on all"
              + " of them without --update.");
    }
    return stored.isPresent() ? MomentsFolder.read(run.context(), stored.get()) : null;
  }

  private static void adopt(Run run, StoredMoments stored) {
    Manifest manifest = stored.manifest();
    OptionValues values = run.values();
    for (String option :
        Stream.of(FIXED, USUAL, OptionSchema.namesIn(ReadingOptions.class))
            .flatMap(List::stream)
            .toList()) {
      List<String> texts = manifest.texts(option);
      values = texts.isEmpty() ? values : values.withDefault(option, texts);
    }
    run.use(values);
    boolean whole =
        manifest.parameter("missing").asText().matches("mean|pairwise")
            || manifest.parameter("layout").asText().equals("matrix");
    for (String option :
        Stream.concat(FIXED.stream(), whole ? Stream.of("missing", "layout") : Stream.empty())
            .toList()) {
      if (!run.agreesWith(manifest, option)) {
        JsonNode value = manifest.parameter(option);
        throw new Refusal(
            stored.name()
                + " was made "
                + (value.isTextual() || value.isNumber()
                    ? "with --" + option + " " + value.asText()
                    : "without --" + option)
                + ", and an update must be too. Leave that option out.");
      }
    }
  }
}
