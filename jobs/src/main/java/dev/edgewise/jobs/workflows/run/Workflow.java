package dev.edgewise.jobs.workflows.run;

import java.io.IOException;

/** What a command does. All but those of {@code learn} are records of their options. */
@FunctionalInterface
public interface Workflow {
  void run(Run run) throws IOException;
}
