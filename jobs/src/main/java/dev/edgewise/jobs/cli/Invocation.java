package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.NotConverged;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.SparkLog;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.RunOptions;
import dev.edgewise.jobs.workflows.run.Session;
import dev.edgewise.jobs.workflows.run.Versions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Optional;

/** Runs one command line, and turns whatever happens into messages and an exit status. */
public final class Invocation {
  private static final int DONE = 0;
  private static final int FAILED = 1;
  private static final int REFUSED = 2;
  private static final int NOT_CONVERGED = 3;

  private Invocation() {}

  public static int execute(List<String> words, PrintWriter out, PrintWriter err) {
    boolean verbose = false;
    try {
      Optional<Catalogue.Entry> command = Catalogue.find(words);
      if (command.isEmpty()) {
        return withoutCommand(words, out, err);
      }
      Arguments arguments = Arguments.of(command.get(), words);
      if (arguments.wantsHelp()) {
        Help.print(command.get(), arguments.schema(), out);
        return DONE;
      }
      OptionValues values = arguments.values(List.of());
      verbose = values.bind(RunOptions.class).verbose();
      SparkLog.setVerbose(verbose);
      Run.execute(
          command.get().workflow().apply(values),
          values,
          new Session(new Storage(), out, err, null, null));
      return DONE;
    } catch (Exception | OutOfMemoryError | org.apache.hadoop.fs.FSError e) {
      return report(e, verbose, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Words that stop at the program or at a group of commands may ask for help or the version. */
  private static int withoutCommand(List<String> words, PrintWriter out, PrintWriter err) {
    String group = groupOf(words);
    String next = words.stream().skip(group.isEmpty() ? 0 : 1).findFirst().orElse("");
    if (group.isEmpty() && next.equals("--version")) {
      out.println("edgewise " + Versions.edgewise());
    } else if (next.matches("-h|--help|")) {
      Help.print(group, next.isEmpty() ? err : out);
    } else {
      throw unknown(words);
    }
    return next.isEmpty() ? REFUSED : DONE;
  }

  /** The refusal of words that begin with no command, with the nearest. */
  static Refusal unknown(List<String> words) {
    String group = groupOf(words);
    List<String> rest = words.subList(group.isEmpty() ? 0 : 1, words.size());
    if (rest.isEmpty()) {
      return new Refusal(
          Words.quote(group) + " is no whole command, as 'moments' or 'learn glasso' is.");
    }
    String name = rest.get(0).replaceFirst("=.*", "");
    String parent = ("edgewise " + group).strip();
    List<String> known =
        Catalogue.all()
            .filter(entry -> group.isEmpty() || entry.group().equals(group))
            .map(entry -> entry.words().get(group.isEmpty() ? 0 : 1))
            .toList();
    String hint =
        Catalogue.all()
            .filter(entry -> entry.about().name().equals(name))
            .findFirst()
            .map(entry -> " Did you mean '" + String.join(" ", entry.words()) + "'?")
            .orElseGet(() -> Words.suggestion(name, known));
    return new Refusal(
        Words.quote(name)
            + " is not "
            + (name.startsWith("-") ? "an option" : "a command")
            + " of '"
            + parent
            + "'."
            + hint
            + " See '"
            + parent
            + " --help'.");
  }

  private static String groupOf(List<String> words) {
    return words.stream().limit(1).filter(Catalogue.GROUPS::containsKey).findFirst().orElse("");
  }

  /** Looks through the causes, since Spark wraps what a task throws. */
  private static int report(Throwable failure, boolean verbose, PrintWriter err) {
    List<Throwable> causes = Refusal.causes(failure);
    for (Throwable cause : causes) {
      if (cause instanceof Refusal || cause instanceof NotConverged) {
        err.println("error: " + cause.getMessage());
        return cause instanceof Refusal ? REFUSED : NOT_CONVERGED;
      }
    }
    if (verbose) {
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      err.print(Secrets.hide(trace.toString()));
    }
    if (causes.stream().anyMatch(OutOfMemoryError.class::isInstance)) {
      err.println(
          "error: out of memory. Raise EDGEWISE_MEMORY for the launcher, or the driver's and"
              + " executors' memory under spark-submit.");
    } else {
      err.println(
          "error: "
              + explain(causes.get(causes.size() - 1))
              + (verbose ? "" : " (--verbose shows the stack trace and Spark's log)"));
    }
    return FAILED;
  }

  private static String explain(Throwable cause) {
    String line = Secrets.hide(cause.toString()).lines().findFirst().orElse("");
    return line.matches("(?i).*(no space left|quota.*exceeded|file too large).*")
        ? "the disk or a quota is full: "
            + line.replaceFirst("^[\\w.]+: ", "")
            + ". Any earlier result is untouched. Make room at the output and in spark.local.dir."
        : line;
  }
}
