package dev.edgewise.jobs;

import dev.edgewise.jobs.cli.Invocation;
import dev.edgewise.jobs.engine.SparkStart;
import dev.edgewise.jobs.engine.Termination;
import dev.edgewise.linalg.Backend;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** The main class, for the launcher and for spark-submit. */
public final class Main {

  private Main() {}

  public static void main(String[] words) {
    // This takes as long as parsing the command and opening its input, and needs nothing of those.
    Thread early = new Thread(Backend::get, "edgewise-warm-up");
    early.setDaemon(true);
    early.start();
    int status =
        Termination.guard(
            () ->
                execute(
                    List.of(words),
                    new PrintWriter(System.out, false, StandardCharsets.UTF_8),
                    new PrintWriter(System.err, false, StandardCharsets.UTF_8)));
    SparkStart.stop();
    // YARN counts any call of exit from an application as its failure, so success just returns.
    if (status != 0) {
      System.exit(status);
    }
  }

  /** Runs a command in this process, and returns its exit status. Spark stays up for the next. */
  public static int execute(List<String> words, PrintWriter out, PrintWriter err) {
    return Invocation.execute(words, out, err);
  }
}
