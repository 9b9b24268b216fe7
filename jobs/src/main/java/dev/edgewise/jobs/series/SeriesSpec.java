package dev.edgewise.jobs.series;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.input.Column;
import dev.edgewise.jobs.input.Rows;
import dev.edgewise.jobs.input.Time;
import dev.edgewise.jobs.moments.Missing;
import dev.edgewise.jobs.moments.Plan;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a table is read as series, and which windows are summed. */
record SeriesSpec(
    List<Column> nodes,
    @Nullable Column time,
    @Nullable Column segment,
    Missing missing,
    Transform transform,
    int lags,
    int blocks,
    Plan plan)
    implements Serializable {
  /** How many earlier rows a window needs. */
  int reach() {
    return lags + transform.reach();
  }

  /** The columns that order the rows. */
  List<Column> keys() {
    return Stream.of(segment, time).filter(Objects::nonNull).toList();
  }

  /** The next row that is not wholly empty, with logarithms taken; null at the end. */
  @Nullable Observation next(Rows rows) throws IOException {
    int keys = (segment == null ? 0 : 1) + (time == null ? 0 : 1);
    while (rows.next()) {
      String name = segment == null ? "" : rows.text(0);
      boolean noTime = time != null && Time.isMissing(rows.text(keys - 1));
      if (noTime || (segment != null && name.isEmpty())) {
        if (Arrays.stream(rows.numbers()).allMatch(Double::isNaN)) {
          continue;
        }
        throw new Refusal(
            rows.where()
                + ": the row has no "
                + (noTime ? "time" : "segment")
                + ", so its place in the series is unknown. Fill it in, or remove the row.");
      }
      missing.enforce(rows, nodes);
      return new Observation(
          name,
          time == null ? null : Time.read(rows, keys - 1, time),
          transform.takesLogs() ? logarithms(rows) : rows.numbers().clone());
    }
    return null;
  }

  private double[] logarithms(Rows rows) throws IOException {
    double[] logs = rows.numbers().clone();
    for (int k = 0; k < logs.length; k++) {
      if (logs[k] <= 0) {
        throw new Refusal(
            rows.where()
                + ", column "
                + Words.quote(nodes.get(k).name())
                + ": "
                + Words.number(logs[k])
                + " has no logarithm. Use --transform diff, or --exclude the column.");
      }
      logs[k] = Math.log(logs[k]);
    }
    return logs;
  }
}
