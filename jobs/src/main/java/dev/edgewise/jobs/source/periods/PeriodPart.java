package dev.edgewise.jobs.source.periods;

import dev.edgewise.jobs.source.Part;
import java.io.IOException;

/** Some consecutive rows with their periods, within the task that reads them. */
@FunctionalInterface
public interface PeriodPart extends Part {
  @Override
  PeriodRows open() throws IOException;
}
