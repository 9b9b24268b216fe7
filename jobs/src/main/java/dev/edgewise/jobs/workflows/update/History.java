package dev.edgewise.jobs.workflows.update;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.signals.Observation;
import dev.edgewise.jobs.source.Time;
import dev.edgewise.jobs.statistics.events.CascadeSums;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The file {@code history.json}: what an update needs beside the moments. docs/formats.md gives its
 * fields.
 *
 * @param rows how many samples are summed, whatever their weights
 * @param scale what their weights were multiplied by
 * @param tails the last rows of each segment
 * @param clock for cascades, how far they are watched
 */
record History(
    @com.fasterxml.jackson.annotation.JsonProperty(VERSION_KEY) int version,
    long rows,
    double scale,
    List<CountedFiles.Entry> files,
    List<Tail> tails,
    CascadeSums.@Nullable Clock clock) {
  static final String FILE = "history.json";
  static final int VERSION = 1;
  private static final String VERSION_KEY = "format_version";

  /** A row. */
  record Tail(String segment, @Nullable Double time, boolean date, double[] values) {
    static Tail of(Observation row) {
      Time time = row.time();
      return new Tail(
          row.segment(),
          time == null ? null : Double.valueOf(time.value()),
          time != null && time.isDate(),
          row.values());
    }

    Observation row() {
      return new Observation(segment, time == null ? null : new Time(time, date), values);
    }
  }

  static History read(Storage storage, Path folder) throws IOException {
    Path file = new Path(folder, FILE);
    ObjectMapper json = new ObjectMapper();
    try {
      JsonNode fields = json.readTree(storage.readAll(file));
      Manifest.checkVersion(file, fields.path(VERSION_KEY).asInt(), VERSION);
      return json.reader()
          .with(
              com.fasterxml.jackson.databind.DeserializationFeature
                  .FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .treeToValue(fields, History.class);
    } catch (JsonProcessingException e) {
      throw new Refusal(
          Storage.display(file)
              + " is truncated or damaged. Update earlier moments, or run 'moments' on all rows.",
          e);
    }
  }

  void write(Storage storage, OutputFolder folder) throws IOException {
    storage.write(folder.entry(FILE), new ObjectMapper().writeValueAsBytes(this));
  }
}
