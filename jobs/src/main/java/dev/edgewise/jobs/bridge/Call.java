package dev.edgewise.jobs.bridge;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.cli.Catalogue;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.SparkLog;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.workflows.library.Failures;
import dev.edgewise.jobs.workflows.library.FitRequest;
import dev.edgewise.jobs.workflows.library.HeldResult;
import dev.edgewise.linalg.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One command. It runs on a thread of its own, so that its caller can show progress and take a
 * keyboard interrupt.
 */
public final class Call {
  /** It announces the BLAS of NumPy. A logger that nothing holds would forget its level. */
  private static final Logger NETLIB = Logger.getLogger("dev.ludovic.netlib");

  private final List<String> words;
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final StringWriter printed = new StringWriter();
  private final FutureTask<Optional<Outcome>> task =
      new FutureTask<>(() -> Failures.translated(this::run));
  private FitRequest request;

  /**
   * A command such as {@code learn glasso}, with JSON that has a text or a list of texts for each
   * option.
   */
  public Call(String command, String options) throws IOException {
    words = List.of(command.split(" "));
    request = FitRequest.of(words.get(words.size() - 1)).listening(lines::add);
    JsonNode given = Manifest.parse(options);
    given
        .fieldNames()
        .forEachRemaining(
            name -> {
              List<String> items = new ArrayList<>();
              given.get(name).forEach(item -> items.add(item.asText()));
              request =
                  request.with(name, given.get(name).isArray() ? items : given.get(name).asText());
            });
  }

  /** Prepares a new process: it silences the libraries' logs, and begins to load the BLAS. */
  public static void prepare() {
    NETLIB.setLevel(Level.OFF);
    Thread early = new Thread(Backend::get, "edgewise-warm-up");
    early.setDaemon(true);
    early.start();
    SparkLog.setVerbose(false);
  }

  /** Gives a table to an option that takes a path. */
  public void table(String option, Frame table) {
    request = request.with(option, (FitRequest.Source) (name, engine) -> table.open(name));
  }

  /** The same with an earlier output. */
  public void output(String option, Outcome earlier) {
    request = request.with(option, earlier.asOption());
  }

  public void start() {
    Thread thread = new Thread(task, "edgewise-call");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Waits at most so long, and returns whether the command has ended. A refusal is thrown as an
   * {@code IllegalArgumentException}.
   */
  public boolean ended(long millis) throws InterruptedException {
    try {
      task.get(millis, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException running) {
      return false;
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(failed.getCause());
    }
  }

  /** Stops the command at its next iteration. */
  public void cancel() {
    task.cancel(true);
  }

  /** The notes, warnings and progress since the last call. */
  public String[] lines() {
    return Stream.generate(lines::poll).takeWhile(Objects::nonNull).toArray(String[]::new);
  }

  /** What the command line would have printed as its summary. */
  public String printed() {
    return printed.toString();
  }

  /** What the ended command made; null if it writes nothing. */
  public @Nullable Outcome outcome() throws InterruptedException, ExecutionException {
    return task.get().orElse(null);
  }

  private Optional<Outcome> run() throws IOException {
    if (words.get(0).equals("learn") && !request.options().containsKey("output")) {
      try (HeldResult result = request.fit(new Storage(), Engine::threads, null)) {
        HeldResult held = result.gathered();
        return Optional.of(new Outcome(held.manifest(), held));
      }
    }
    Catalogue.Entry command = Catalogue.find(words).orElseThrow();
    request.execute(command.schema().get(), command.workflow(), new PrintWriter(printed, true));
    return request.options().get("output") instanceof String folder
        ? Optional.of(Outcome.load(folder))
        : Optional.empty();
  }
}
