package dev.edgewise.jobs.workflows.run;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.context.Snapshots;
import dev.edgewise.jobs.context.Sources;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.NeedsDisk;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Checkpoints;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.results.OutputFolder;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.results.report.NodeAttributes;
import dev.edgewise.jobs.results.report.Page;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.results.report.ReportTable;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.statistics.layout.InputOptions;
import dev.edgewise.jobs.storage.Checkpoint;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.linalg.Backend;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One run of a command: its options, what it works with, and the record of how its output was made.
 */
public final class Run implements AutoCloseable {
  private final Session session;
  private final Journal journal;
  private final Sources sources;
  private final Identity identity;
  private final Deque<Engine> engines = new ArrayDeque<>();
  private final List<Path> scratches = new ArrayList<>();
  private OptionValues values;
  private Checkpoint checkpoint = Checkpoint.none();
  private @Nullable ReportTable attributes;
  private @Nullable Map<Object, SoftReference<Object>> scans;

  /** Ends a command whose output is there already. */
  private static final class Finished extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  public Run(OptionValues values, Session session) {
    this.values = values;
    this.session = session;
    journal = new Journal(session.err());
    sources = new Sources(session.storage(), reading(), journal, this::diskEngine);
    ask();
    identity = new Identity(values);
    scans = session.scans();
  }

  /** Runs a workflow from beginning to end. */
  public static void execute(Workflow workflow, OptionValues values, Session session)
      throws IOException {
    try (Run run = new Run(values, session)) {
      workflow.run(run);
    } catch (Finished earlier) {
      session.out().flush();
    } catch (Refusal refusal) {
      if (!NeedsDisk.caused(refusal) || session.engines() != null) {
        throw refusal;
      }
      execute(workflow, values, session.onSpark());
    }
  }

  public OptionValues values() {
    return values;
  }

  /** Changes the options from now on, as an update does to those of the earlier moments. */
  public void use(OptionValues other) {
    values = other;
    sources.readAs(reading());
    ask();
  }

  /** Whether an option has the value that it had for an earlier output. */
  public boolean agreesWith(Manifest earlier, String option) {
    Object own = values.spelled().get(option);
    JsonNode theirs = earlier.parameter(option);
    return (theirs.isNull() || theirs.isMissingNode())
        ? (own == null || own.equals(false) || own.equals("none") || own.equals(List.of()))
        : theirs.isArray()
            ? own instanceof List<?> items && items.size() == theirs.size()
            : theirs.asText().equals(String.valueOf(own));
  }

  /** The last word of the command. */
  public String name() {
    return values.schema().command().replaceFirst(".* ", "");
  }

  public Session session() {
    return session;
  }

  public Journal journal() {
    return journal;
  }

  public Sources sources() {
    return sources;
  }

  public Storage storage() {
    return session.storage();
  }

  /** What passes and fits work with. */
  public Context context() throws IOException {
    return new Context(name(), engine(0), journal, checkpoint, sources, scans);
  }

  /** The same for work that says nothing. The run itself may use the sums of its scans. */
  public Context rehearsal() throws IOException {
    scans = Objects.requireNonNullElseGet(scans, HashMap::new);
    return new Context(name(), engine(0), Journal.silent(), Checkpoint.none(), sources, scans);
  }

  /**
   * The engine, which the first call chooses for the input and for so many bytes that the run makes
   * itself.
   */
  public Engine engine(double madeBytes) throws IOException {
    if (engines.isEmpty()) {
      Function<Journal, Engine> own = session.engines();
      engines.add(
          own != null
              ? own.apply(journal)
              : EngineChoice.of(
                  values.bind(RunOptions.class).master(), inputs(), madeBytes, sources, journal));
    }
    return engines.getFirst();
  }

  /** Spark, for work that needs it or its disks even if the run began on threads. */
  public Engine diskEngine() {
    if (engines.isEmpty()) {
      Function<Journal, Engine> own = session.engines();
      engines.add(
          own != null
              ? own.apply(journal)
              : Engine.spark(values.bind(RunOptions.class).master(), journal));
    }
    if (!engines.getLast().name().equals("spark")) {
      engines.add(Engine.spark(null, journal));
    }
    return engines.getLast();
  }

  /** Checks the output path, against every table that an option names, before any work. */
  public Destination claim(String output, Manifest.Kind kind) throws IOException {
    return claim(output, kind, null);
  }

  /** The same for a run that goes on from an earlier output, which it may replace. */
  public Destination claim(String output, Manifest.Kind kind, @Nullable TableName earlier)
      throws IOException {
    WritingOptions writing = values.bind(WritingOptions.class);
    if (kind != Manifest.Kind.GRAPH && writing.format().contains(Format.GRAPHML)) {
      throw new Refusal("--format graphml is for learned graphs. Use csv or parquet here.");
    }
    Path path = storage().resolve("--output", output);
    Replacement.recover(storage(), path, journal);
    openAttributes();
    List<Path> read = new ArrayList<>();
    List<TableName> counted = new ArrayList<>(inputs());
    for (TableName input : inputs().stream().filter(Snapshots::hasPath).toList()) {
      Path resolved = sources.path(input);
      if (!input.equals(earlier) || !Storage.real(resolved).equals(Storage.real(path))) {
        Replacement.recover(storage(), resolved, journal);
        read.add(resolved);
      } else {
        counted.remove(input);
      }
    }
    Destination destination = Destination.claim(storage(), path, writing.overwrite(), read);
    if (!writing.resume()) {
      // A query is known by its rows, which are not read for an output that is refused.
      destination.check();
    }
    for (TableName input : counted) {
      identity.add(input, sources);
    }
    if (writing.resume() && isFinished(path)) {
      say("already finished: " + output);
      throw new Finished();
    }
    destination.check();
    if (values.schema().has(CheckpointOptions.class)) {
      checkpoint =
          Checkpoints.open(
              destination,
              identity.facts(),
              writing.resume(),
              values.bind(CheckpointOptions.class).checkpointAfter(),
              journal);
    }
    return destination;
  }

  /** Reads what is known about the nodes, so that a fault in it is refused before the work. */
  public void openAttributes() throws IOException {
    Optional<NodeAttributes> given =
        values.find(NodeAttributes.class).filter(options -> options.nodeAttributes() != null);
    Refusal.checkWithout(given.isEmpty() || wantsReport(), "--node-attributes", "--no-report");
    attributes = given.isEmpty() ? null : given.get().open(sources);
  }

  /** A folder at the output for tasks' temporary files, which goes at the end of the run. */
  public Path scratch(Destination destination) {
    scratches.add(destination.unfinished());
    return scratches.get(scratches.size() - 1);
  }

  /**
   * Begins the output in the formats that were asked for, or else in Parquet if the input was
   * typed, and in CSV if not.
   */
  public OutputFolder open(Destination destination, boolean typed) {
    List<Format> asked = values.bind(WritingOptions.class).format();
    List<Format> formats = asked.isEmpty() ? List.of(typed ? Format.PARQUET : Format.CSV) : asked;
    journal.resolved("format", formats);
    return new OutputFolder(destination, EnumSet.copyOf(formats));
  }

  /** A checksum of the command, its options and its input, once the output is claimed. */
  public String fingerprint() {
    return identity.fingerprint();
  }

  /** Prints a line of the summary. */
  public void say(String line) {
    session.out().println(Secrets.hide(line));
  }

  /** A command's facts, and this run's record. */
  public Map<String, Object> manifest(Map<String, Object> facts) throws IOException {
    if (sources.hasIdleSheet()) {
      journal.warn(
          "--sheet has no effect, since no input is a workbook, an archive or an h5ad file.");
    }
    Backend.loadFailure()
        .ifPresent(
            reason ->
                journal.warn(
                    "the bundled OpenBLAS did not load, so the slower netlib runs instead, with the"
                        + " same results: "
                        + reason));
    Map<String, @Nullable Object> parameters = values.spelled();
    journal
        .resolved()
        .forEach((option, value) -> parameters.put(option, OptionValues.spell(value)));
    Map<String, Object> manifest = new LinkedHashMap<>();
    manifest.put("method", name());
    manifest.putAll(facts);
    manifest.put("parameters", parameters);
    manifest.put(Identity.KEY, identity.fingerprint());
    manifest.put("warnings", journal.warnings());
    manifest.put("notices", journal.notices());
    manifest.put(
        "diagnostics",
        Stream.concat(journal.mended().stream(), journal.findings().stream())
            .map(Finding::fields)
            .toList());
    manifest.put("prepared", journal.mended().stream().map(Finding::flags).toList());
    manifest.put("inputs", sources.pathsRead());
    if (!sources.snapshots().facts().isEmpty()) {
      manifest.put("snapshots", sources.snapshots().facts());
    }
    engine(0);
    manifest.put("engine", engines.getLast().name());
    manifest.put("versions", Versions.all(engines.getLast()));
    manifest.put("blas", Backend.get().name());
    manifest.put("stage_seconds", journal.stageSeconds());
    return manifest;
  }

  /** The page for a manifest and its tables, unless the command has none or none is wanted. */
  public Optional<byte[]> report(Map<String, Object> manifest, List<Table> tables)
      throws IOException {
    return wantsReport()
        ? Optional.of(
            Page.of(
                manifest,
                manifest.get("nodes") instanceof Integer nodes ? nodes : 0,
                tables.stream().map(ReportTable::of).toList(),
                attributes,
                journal))
        : Optional.empty();
  }

  /** Finishes the output with its report and its manifest. */
  public void publish(OutputFolder folder, Manifest.Kind kind, Map<String, Object> facts)
      throws IOException {
    Map<String, Object> manifest = manifest(facts);
    Optional<byte[]> page = report(manifest, folder.tables());
    if (page.isPresent()) {
      storage().write(folder.entry(Destination.REPORT), page.get());
    }
    manifest.put("warnings", journal.warnings());
    folder.publish(kind, manifest);
  }

  @Override
  public void close() throws IOException {
    sources.snapshots().close();
    engines.forEach(Engine::close);
    for (Path scratch : scratches) {
      storage().delete(scratch);
    }
  }

  /** The tables and outputs that the options name, with a query among them. */
  private List<TableName> inputs() {
    return Stream.concat(
            values.tables().stream(),
            values.find(InputOptions.class).map(InputOptions::input).stream())
        .distinct()
        .toList();
  }

  private void ask() {
    values
        .find(InputOptions.class)
        .ifPresent(
            options -> sources.snapshots().ask(options.input(), options.query().query(values)));
  }

  private boolean wantsReport() {
    return values.find(ReportOptions.class).filter(options -> !options.noReport()).isPresent();
  }

  private Reading reading() {
    return values.find(ReadingOptions.class).map(ReadingOptions::reading).orElse(Reading.DETECTED);
  }

  /** Whether a run with the same input and options made the output, and all its files are there. */
  private boolean isFinished(Path output) throws IOException {
    Optional<Manifest> found = Manifest.find(storage(), output);
    return found.isPresent()
        && identity.made(found.get())
        && storage().names(output).containsAll(found.get().strings("files"));
  }
}
