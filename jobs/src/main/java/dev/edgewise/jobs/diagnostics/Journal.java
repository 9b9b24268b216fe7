package dev.edgewise.jobs.diagnostics;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.TimeUnit;

/**
 * Prints a run's notices, warnings and progress as they happen, and keeps them for the manifest.
 */
public final class Journal {
  private static final long QUIET_MILLIS = 5000;

  private final PrintWriter err;
  private final long quietMillis;
  private final List<String> notices = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Map<String, Double> stageSeconds = new LinkedHashMap<>();
  private final Map<String, Object> resolved = new LinkedHashMap<>();
  private final List<Finding> findings = new ArrayList<>();
  private final List<Finding> mended = new ArrayList<>();
  private Set<Finding.Code> harmless = Set.of();
  private Set<Finding.Code> incurable = Set.of();
  private boolean holding;
  private volatile String progress = "";
  private volatile long lastPrinted = System.nanoTime();

  /** The work of a stage. */
  @FunctionalInterface
  public interface Work<T> {
    T run() throws IOException;
  }

  /** The work of a stage that returns nothing. */
  @FunctionalInterface
  public interface Chore {
    void run() throws IOException;
  }

  public Journal(PrintWriter err) {
    this(err, QUIET_MILLIS);
  }

  Journal(PrintWriter err, long quietMillis) {
    this.err = err;
    this.quietMillis = quietMillis;
  }

  /** One that only keeps what it is told. */
  public static Journal silent() {
    return new Journal(new PrintWriter(Writer.nullWriter()));
  }

  /** Records the value that was worked out for an option, named without its dashes. */
  public void resolved(String option, Object value) {
    resolved.put(option, value);
  }

  public Map<String, Object> resolved() {
    return new LinkedHashMap<>(resolved);
  }

  /** Says what was decided on the user's behalf. */
  public void notice(String message) {
    notices.add(Secrets.hide(message));
    tell("note: " + message);
  }

  /** Says why the result may not be what the user wants. */
  public void warn(String message) {
    warnings.add(Secrets.hide(message));
    tell("warning: " + message);
  }

  /** From now on only keeps notices and warnings, for a command whose result they are. */
  public void holdBack() {
    holding = true;
  }

  private void tell(String line) {
    if (!holding) {
      print(line);
    }
  }

  /** From now on, passes over the findings that do not bear on the method. */
  public void tolerate(Set<Finding.Code> codes) {
    harmless = codes;
  }

  /** From now on, gives these findings without their flags, which the method would refuse. */
  public void withholdRemedies(Set<Finding.Code> codes) {
    incurable = codes;
  }

  public boolean tolerates(Finding.Code code) {
    return harmless.contains(code);
  }

  /** Warns of a finding, unless there has been one of its kind. */
  public void find(Finding given) {
    Finding finding =
        incurable.contains(given.code())
            ? new Finding(given.code(), given.message(), given.nodes(), List.of())
            : given;
    if (!tolerates(finding.code())
        && findings.stream().noneMatch(earlier -> earlier.code() == finding.code())) {
      findings.add(finding);
      warn(finding.warning());
    }
  }

  /** Says that a finding's remedy has been applied. */
  public void mend(Finding finding) {
    mended.add(finding);
    notice(finding.message() + " So " + finding.flags() + " is added.");
  }

  /** Those that stand. */
  public List<Finding> findings() {
    return List.copyOf(findings);
  }

  /** The findings whose remedies were applied, in order. */
  public List<Finding> mended() {
    return List.copyOf(mended);
  }

  /** Sets what the next progress line of the running stage says. Any thread may call this. */
  public void progress(String state) {
    progress = state;
  }

  /** Prints how far a loop of short stages has come, unless a line was printed just now. */
  public void milestone(String state) {
    if (System.nanoTime() - lastPrinted > TimeUnit.MILLISECONDS.toNanos(quietMillis)) {
      print(state);
    }
  }

  /** Times a stage, and prints a line every few seconds while it runs. */
  public <T> T stage(String name, Work<T> work) throws IOException {
    long start = System.nanoTime();
    progress = "working";
    Timer timer = new Timer("edgewise-progress", true);
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            print(
                name
                    + ": "
                    + progress
                    + ", "
                    + Math.round((System.nanoTime() - start) / 1e9)
                    + " s");
          }
        },
        quietMillis,
        quietMillis);
    try {
      return work.run();
    } finally {
      timer.cancel();
      stageSeconds.merge(name, Math.round((System.nanoTime() - start) / 1e6) / 1e3, Double::sum);
    }
  }

  /** Like {@link #stage}, for work without a result. */
  public void chore(String name, Chore chore) throws IOException {
    stage(
        name,
        () -> {
          chore.run();
          return name;
        });
  }

  public List<String> notices() {
    return List.copyOf(notices);
  }

  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  public Map<String, Double> stageSeconds() {
    return new LinkedHashMap<>(stageSeconds);
  }

  private void print(String line) {
    lastPrinted = System.nanoTime();
    err.println(Secrets.hide(line));
    err.flush();
  }
}
