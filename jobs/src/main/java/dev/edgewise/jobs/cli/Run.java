package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.output.Destination;
import dev.edgewise.jobs.output.OutputFolder;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.files.FileTable;
import dev.edgewise.jobs.source.files.InputFiles;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.linalg.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParseResult;

/**
 * What a job works with: storage, Spark, the journal, and the record of how the output was made.
 */
public final class Run implements AutoCloseable {
  private static final Map<Checkpoint, Integer> FITS =
      java.util.Collections.synchronizedMap(new java.util.WeakHashMap<>());

  private final CommandSpec command;
  private final RunOptions options;
  private final Session session;
  private final Journal journal;
  private final Storage storage;
  private final Settings settings;
  private final Identity identity;

  private final Set<String> inputs = new LinkedHashSet<>();
  private final List<Path> scratches = new ArrayList<>();
  private Checkpoint checkpoint = Checkpoint.none();
  private @Nullable Engine engine;
  private boolean workbookRead;
  private @Nullable Run whole;
  private @Nullable Portion portion;

  Run(ParseResult parsed, Session session) {
    this.session = session;
    command = parsed.commandSpec();
    options = Grammar.runOptions(command);
    journal = new Journal(session.err());
    storage = session.storage();
    settings = new Settings(parsed);
    identity = new Identity(command.qualifiedName(), settings.given());
    // Bad values are refused before any work.
    reading();
  }

  /** What a run within another works on. */
  public interface Portion {}

  /** Options that add a file to the output, from its tables and manifest. */
  public interface Finisher {
    /** Reads and checks what it needs before any work, and returns the paths. */
    List<String> prepare(Run run) throws IOException;

    void finish(Run run, OutputFolder folder, Map<String, Object> manifest) throws IOException;
  }

  /**
   * The same command with fresh options, on a part of the input. It prints nothing, and uses this
   * run's Spark.
   */
  public Run within(Portion part) {
    return within(settings.words(), part);
  }

  /** The same for any command. */
  public Run within(List<String> words, Portion part) {
    PrintWriter silent = new PrintWriter(Writer.nullWriter());
    Run inner =
        new Run(
            Arguments.parse(session.catalogue(), words),
            new Session(session.catalogue(), storage, silent, silent, null));
    inner.whole = this;
    inner.portion = part;
    inner.checkpoint = nextFit(checkpoint);
    return inner;
  }

  /** What this run works on, if it is within another and that is of this kind. */
  public <T extends Portion> Optional<T> portion(Class<T> kind) {
    return Optional.ofNullable(portion).filter(kind::isInstance).map(kind::cast);
  }

  public Job job() {
    return (Job) command.userObject();
  }

  public Settings settings() {
    return settings;
  }

  /** The scope of a checkpoint's next fit, named by its number. */
  public static Checkpoint nextFit(Checkpoint scope) {
    return scope.fit("fit " + FITS.merge(scope, 1, Integer::sum));
  }

  /** Where finished pieces of work are kept. */
  public Checkpoint checkpoint() {
    return checkpoint;
  }

  /**
   * The sums of a scan, which an earlier step of the same job file may have made.
   *
   * @param groups the mixins with the options that shape the rows, of which one is the input
   * @param rest whatever else the sums depend on
   */
  public <T> T scan(List<?> groups, String input, List<?> rest, Journal.Work<T> work)
      throws IOException {
    return whole != null
        ? work.run()
        : session.scan(
            List.of(
                groups.stream().map(settings::values).toList(),
                reading(),
                identity.filesOf(input),
                rest),
            journal,
            work);
  }

  /** As the options now stand. An update takes some on from the earlier moments. */
  private Reading reading() {
    return Grammar.reading(command);
  }

  Identity identity() {
    return identity;
  }

  Session session() {
    return session;
  }

  RunOptions options() {
    return options;
  }

  Checkpoint keep(Checkpoint opened) {
    checkpoint = opened;
    return opened;
  }

  public String commandName() {
    return command.name();
  }

  public Journal journal() {
    return journal;
  }

  public Storage storage() {
    return storage;
  }

  /** Starts Spark on first use, so that a mistake is refused without the wait. */
  public Engine engine() throws IOException {
    if (whole != null) {
      return whole.engine();
    }
    if (engine == null) {
      CompletableFuture<Optional<String>> blas =
          CompletableFuture.supplyAsync(Backend::loadFailure);
      Engine started = Engine.spark(options.master, journal);
      blas.join()
          .ifPresent(
              reason ->
                  journal.warn(
                      "the bundled OpenBLAS did not load, so the slower netlib runs instead, with"
                          + " the same results: "
                          + reason));
      engine = started;
    }
    return engine;
  }

  /** Records the value that the job worked out for an option, named without its dashes. */
  public void resolved(String option, Object value) {
    settings.resolved(option, value);
  }

  /** A folder at the output for tasks' temporary files, which goes at the end of the run. */
  public Path scratch(Destination destination) {
    Path scratch = destination.unfinished();
    scratches.add(scratch);
    return scratch;
  }

  /**
   * Opens a file, folder or glob as the user said to, and records it. With {@code events}, it may
   * be NetInf text.
   */
  public SourceTable table(Path path, boolean events) throws IOException {
    return table(path, InputFiles.list(storage, path), events, false);
  }

  /** The same with only some of its files, which may be Edgewise's {@code own}. */
  public SourceTable table(Path path, List<FileStatus> files, boolean events, boolean own)
      throws IOException {
    return opened(
        FileTable.open(
            storage, path, files, own ? Reading.OWN : reading(), events && !own, journal));
  }

  /** Opens a table of Edgewise's own output. */
  public SourceTable table(Manifest output, String name) throws IOException {
    return opened(FileTable.open(storage, output.table(name), Reading.OWN, false, journal));
  }

  /** Opens the edges that a path holds: a table, or those of a result or a simulation. */
  public SourceTable edges(Path path) throws IOException {
    Optional<Manifest> output = Manifest.find(storage, path);
    if (output.isPresent()) {
      return table(output.get(), output.get().has("truth") ? "truth" : "edges");
    }
    SourceTable table = table(path, false);
    EdgeList.checkWeights(table, journal);
    return table;
  }

  private SourceTable opened(FileTable table) {
    read(table.paths());
    workbookRead |= table.isWorkbook();
    return table;
  }

  /** Records input files. */
  public void read(List<String> files) {
    if (whole == null) {
      inputs.addAll(files);
    } else {
      whole.read(files);
    }
  }

  /** Prints a line of the summary. */
  public void say(String line) {
    session.out().println(Secrets.hide(line));
  }

  /** Finishes the output with a manifest of the job's facts and this run's record. */
  public void publish(OutputFolder folder, Manifest.Kind kind, Map<String, Object> facts)
      throws IOException {
    if (reading().sheet() != null && !workbookRead) {
      journal.warn("--sheet has no effect, since no input is a workbook.");
    }
    Map<String, Object> manifest = new LinkedHashMap<>();
    manifest.put("method", command.name());
    manifest.putAll(facts);
    manifest.put("parameters", settings.values());
    manifest.put(Identity.KEY, identity.fingerprint());
    manifest.put("warnings", journal.warnings());
    manifest.put("notices", journal.notices());
    manifest.put("inputs", inputs);
    manifest.put("versions", Versions.all());
    manifest.put("blas", Backend.get().name());
    manifest.put("stage_seconds", journal.stageSeconds());
    Optional<Finisher> finisher = settings.group(Finisher.class);
    if (finisher.isPresent()) {
      finisher.get().finish(this, folder, manifest);
      manifest.put("warnings", journal.warnings());
    }
    folder.publish(kind, manifest);
  }

  @Override
  public void close() throws IOException {
    if (engine != null) {
      engine.close();
    }
    for (Path scratch : scratches) {
      storage.delete(scratch);
    }
  }
}
