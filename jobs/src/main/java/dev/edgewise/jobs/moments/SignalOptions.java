package dev.edgewise.jobs.moments;

import dev.edgewise.jobs.bridge.TableScan;
import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.engine.Partitions;
import dev.edgewise.jobs.output.Format;
import dev.edgewise.jobs.rows.Categories;
import dev.edgewise.jobs.rows.Differences;
import dev.edgewise.jobs.rows.Keys;
import dev.edgewise.jobs.rows.Missing;
import dev.edgewise.jobs.rows.Ranks;
import dev.edgewise.jobs.rows.RowOptions;
import dev.edgewise.jobs.rows.Signals;
import dev.edgewise.jobs.rows.Transform;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The input of every command that works from independent samples. */
public final class SignalOptions {
  /**
   * A given matrix is repaired unasked only if rounding to a few digits explains its negative
   * eigenvalues.
   */
  private static final double ROUNDED = 1e-4;

  @Mixin private TableOptions source = new TableOptions();

  @Mixin private NodeOptions selection = new NodeOptions();

  @Option(
      names = "--samples",
      paramLabel = "P",
      description = "For --layout matrix, the number of samples behind it.")
  private @Nullable Long samples;

  @Mixin private RowOptions rows = new RowOptions();

  /** Rows that another command has read already, and that stand for the input. */
  public interface Supplied extends Run.Portion {
    NodeRows rows();

    Summary summary() throws IOException;
  }

  public String path() {
    return source.path();
  }

  public TableOptions source() {
    return source;
  }

  public NodeOptions selection() {
    return selection;
  }

  public RowOptions rowOptions() {
    return rows;
  }

  public boolean isMatrix() {
    return selection.layout == NodeOptions.Layout.MATRIX;
  }

  public Missing missing() {
    return source.missing();
  }

  /** Scans the input, or opens the moments or the matrix that it holds. */
  public Summary summarise(Run run, Needs needs) throws IOException {
    Summary summary = read(run, needs, Companions.NONE);
    summary.signals().warnOfConstants(run.journal());
    return summary;
  }

  /** The same with the nodes' companions among the variables, and with no word on constants. */
  public Summary read(Run run, Needs needs, Companions companions) throws IOException {
    Optional<Supplied> supplied = run.portion(Supplied.class);
    if (supplied.isPresent()) {
      return supplied.get().summary();
    }
    Path path = run.storage().resolve("--input", source.path());
    boolean matrix = isMatrix();
    Optional<StoredMoments> stored = StoredMoments.at(run, path);
    Summary summary;
    if (companions.file() != null || !needs.rows().isEmpty() || !(matrix || stored.isPresent())) {
      summary = scanned(run, needs, companions);
    } else {
      summary =
          matrix
              ? matrix(run, needs, companions.prefix())
              : stored(run, stored.orElseThrow(), needs, companions.prefix());
      needs.checkNodes(run, summary.nodes().size());
    }
    boolean doubtful = matrix || summary.pairCounts().length > 0;
    return needs.semidefinite() && doubtful
        ? summary.semidefinite(
            run.journal(), missing() == Missing.PAIRWISE ? Double.POSITIVE_INFINITY : ROUNDED)
        : summary;
  }

  /**
   * The rows themselves.
   *
   * @param user what needs them, in the user's words
   * @param mostCategories a text column with up to so many values is a node
   * @param ranked whether the caller will rank them
   * @param spreads the plans under which their moments may stay on the executors
   */
  public NodeRows rows(
      Run run, String user, int mostCategories, boolean ranked, Plan.Shape... spreads)
      throws IOException {
    Optional<Supplied> supplied = run.portion(Supplied.class);
    if (supplied.isPresent()) {
      return supplied.get().rows();
    }
    return open(
        run,
        new Needs(user, true, true, 0, 2, Set.of(spreads)),
        Companions.NONE,
        mostCategories,
        ranked);
  }

  /**
   * Sums the rows, unless the pass over all periods, an earlier step or a checkpoint has the sums.
   */
  private Summary scanned(Run run, Needs needs, Companions companions) throws IOException {
    NodeRows table = open(run, needs, companions, 0, false);
    return Summary.of(
        run,
        table,
        table.signals(),
        missing(),
        needs.leastSamples(),
        (plan, work) -> {
          Optional<PeriodPass.Holder> periods = run.portion(PeriodPass.Holder.class);
          if (periods.isPresent() && isSummedAtOnce(needs, companions, plan)) {
            return periods
                .get()
                .pass()
                .sums(run, periods.get().stripe(), table, rows.transform(), missing(), work);
          }
          String piece =
              "scan in "
                  + table.signals().parts().count()
                  + " "
                  + Words.of(plan.shape())
                  + " parts";
          return run.scan(
              List.of(this),
              path(),
              List.of(companions, plan, source.keptPaths()),
              () -> run.checkpoint().recall(piece, MomentsPass.Sums.class, work));
        });
  }

  private NodeRows open(
      Run run, Needs needs, Companions companions, int mostCategories, boolean ranked)
      throws IOException {
    selection.requireSamples(needs.rows().isEmpty() ? "--exogenous" : needs.rows());
    Refusal.checkApplies(samples == null, "--samples", "--layout matrix");
    boolean ordered = rows.transform().reach() > 0;
    SourceTable stored = source.open(run, "signals");
    SourceTable given = ordered || companions.file() != null ? stored.byPosition() : stored;
    Keys keys = rows.keys(run, given, ordered);
    Categories categories =
        mostCategories == 0 || !selection.hasSampleRows()
            ? Categories.NONE
            : categories(run, given, keys, mostCategories);
    SourceTable table = categories.mark(given);
    NodeTable found = selection.nodes(run, table, keys.columns(), companions.prefix());
    List<Column> nodes = found.nodes();
    needs.checkNodes(run, nodes.size());
    Plan plan =
        selection.plan(
            run,
            found,
            companions.file() == null ? nodes.size() : 2 * nodes.size(),
            1,
            needs.spreads());
    Transform transform = rows.transform();
    int parts =
        ranked || transform == Transform.RANK
            ? Math.max(
                plan.tasks(), Ranks.parts(found.samples(), nodes.size(), run.engine().resources()))
            : plan.tasks();
    List<Column> texts = transform.reach() > 0 ? keys.columns() : List.of();
    NodeTable.Opened opened = found.open(run.engine(), parts, texts);

    return run.journal()
        .stage(
            "prepare",
            () -> {
              Signals values =
                  categories
                      .code(companions.join(run, opened), nodes, texts.size())
                      .checked(missing());
              values = transform.takesLogs() ? values.logarithms() : values;
              Partitions<Keys.Cursor> levels =
                  ordered ? Differences.ordered(values, opened.scan(), keys) : null;
              values = levels == null ? values : Differences.of(values, levels);
              values =
                  transform == Transform.RANK
                      ? Ranks.of(values, missing(), Ranks.Score.NORMAL)
                      : values;
              return new NodeRows(
                  values, categories, plan, opened.scan(), TableOptions.usualFormat(table), levels);
            });
  }

  /** Whether a period's sums need no row of its own but the present one. */
  private boolean isSummedAtOnce(Needs needs, Companions companions, Plan plan) {
    return needs.rows().isEmpty()
        && companions.file() == null
        && selection.hasSampleRows()
        && !missing().keepsRows()
        && plan.shape() == Plan.Shape.TALL
        && (rows.transform() == Transform.NONE || rows.transform() == Transform.LOG);
  }

  private Categories categories(Run run, SourceTable table, Keys keys, int most)
      throws IOException {
    Engine engine = run.engine();
    List<Column> texts =
        rows.transform() == Transform.NONE ? selection.texts(table, keys.columns()) : List.of();
    return Categories.find(
        engine,
        TableScan.of(
            run.storage(), table, engine.resources().slots(), new Projection(List.of(), texts)),
        most,
        run.journal());
  }

  private Summary stored(Run run, StoredMoments folder, Needs needs, String prefix)
      throws IOException {
    Refusal.checkApplies(samples == null, "--samples", "--layout matrix");
    rows.requirePlain("stored moments");
    NodeMoments stored = folder.load(run, StoredMoments.Form.SAMPLES, missing(), selection, prefix);
    stored.checkUsable(needs.leastSamples());
    return Summary.of(stored, Format.PARQUET);
  }

  private void checkMatrix(Run run, Needs needs) {
    rows.requirePlain("--layout matrix");
    missing().checkAmong("--layout matrix", Missing.PAIRWISE);
    if (samples != null) {
      Refusal.checkRange(samples >= 2, "--samples", "at least 2", samples);
    } else if (needs.count()) {
      throw new Refusal(
          "'"
              + run.commandName()
              + "' needs to know here how many samples the matrix came from. Add --samples P.");
    }
  }

  private Summary matrix(Run run, Needs needs, String prefix) throws IOException {
    checkMatrix(run, needs);
    SourceTable table = source.open(run, "signals");
    NodeMoments given =
        MatrixInput.read(
            run,
            table,
            selection,
            samples == null ? 0 : samples,
            prefix,
            needs.semidefinite() && missing() == Missing.PAIRWISE);
    given.checkRange();
    return Summary.of(given, TableOptions.usualFormat(table));
  }

  /** A symmetric matrix that need be no covariance, or else the covariance of the signals. */
  public Similarity similarity(Run run, boolean standardize, int matrices) throws IOException {
    Needs needs = new Needs("", false, false).withDense(matrices);
    if (!isMatrix()) {
      return Similarity.of(summarise(run, needs), standardize);
    }
    checkMatrix(run, needs);
    SourceTable table = source.open(run, "signals");
    needs.checkNodes(run, table.columns().size());
    SquareTable matrix = MatrixInput.square(run, table, selection, "");
    return Similarity.of(
        matrix,
        Objects.requireNonNullElse(samples, 0L),
        standardize,
        TableOptions.usualFormat(table));
  }
}
