package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.NotConverged;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.engine.SparkLog;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/** Runs one command line, and turns whatever happens into messages and an exit status. */
public final class Invocation {
  private static final int DONE = 0;
  private static final int FAILED = 1;
  private static final int REFUSED = 2;
  private static final int NOT_CONVERGED = 3;

  private Invocation() {}

  public static int execute(
      Catalogue catalogue, List<String> words, PrintWriter out, PrintWriter err) {
    boolean verbose = false;
    try {
      ParseResult parsed = Arguments.parse(catalogue, words);
      CommandSpec command = parsed.commandSpec();
      if (parsed.isVersionHelpRequested()) {
        command.commandLine().printVersionHelp(out);
      } else if (parsed.isUsageHelpRequested()) {
        command.commandLine().usage(out);
      } else if (command.userObject() instanceof Job job) {
        RunOptions options = Grammar.runOptions(command);
        verbose = options.verbose;
        SparkLog.setVerbose(verbose);
        try (Run run = new Run(command, options, out, err)) {
          job.run(run);
        }
      } else {
        command.commandLine().usage(err);
        return REFUSED;
      }
      return DONE;
    } catch (Exception | OutOfMemoryError e) {
      return report(e, verbose, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Looks through the causes, since Spark wraps what a task throws. */
  private static int report(Throwable failure, boolean verbose, PrintWriter err) {
    List<Throwable> causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(32).toList();
    for (Throwable cause : causes) {
      if (cause instanceof Refusal || cause instanceof NotConverged) {
        err.println("error: " + cause.getMessage());
        return cause instanceof Refusal ? REFUSED : NOT_CONVERGED;
      }
    }
    if (verbose) {
      failure.printStackTrace(err);
    }
    if (causes.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
      err.println(
          "error: out of memory. Raise EDGEWISE_MEMORY for the launcher, or the driver's and"
              + " executors' memory under spark-submit.");
    } else {
      err.println(
          "error: "
              + causes.get(causes.size() - 1).toString().lines().findFirst().orElse("")
              + (verbose ? "" : " (--verbose shows the stack trace and Spark's log)"));
    }
    return FAILED;
  }
}
