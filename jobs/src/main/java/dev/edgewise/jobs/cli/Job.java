package dev.edgewise.jobs.cli;

import java.io.IOException;

/**
 * One command. Its class carries the picocli annotations that declare its name, help and options.
 */
public interface Job {
  void run(Run run) throws IOException;
}
