package dev.edgewise.jobs.workflows.library;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.fit.GraphResult;
import dev.edgewise.jobs.options.JobFile;
import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.Replacement;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.memory.MemoryTable;
import dev.edgewise.jobs.storage.Manifest;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.workflows.learn.LearnWorkflow;
import dev.edgewise.jobs.workflows.learn.Learner;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Session;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A method by its name, with the options that a program has given.
 *
 * @param options by name: a value, a list of values, a {@link Source} or a {@link HeldResult}
 * @param scratch the folder that the program has named for temporary files
 * @param listener takes the lines of progress, notes and warnings
 */
public record FitRequest(
    String method,
    Map<String, Object> options,
    @Nullable String scratch,
    Consumer<String> listener) {
  /** The options of the command line that the library settles itself. */
  public static final Set<String> RESERVED =
      Set.of(
          "input",
          "output",
          "format",
          "overwrite",
          "resume",
          "master",
          "verbose",
          "table",
          "sql",
          "input-format",
          "input-option",
          "where",
          "output-table",
          "run-id");

  /** A program's own table. */
  @FunctionalInterface
  public interface Source {
    SourceTable open(String name, Engine engine);
  }

  /** With no options, and silent. */
  public static FitRequest of(String method) {
    return new FitRequest(method, Map.of(), null, line -> {});
  }

  /** The same with an option set. An array or a collection is copied into a list. */
  public FitRequest with(String name, Object value) {
    Map<String, Object> more = new LinkedHashMap<>(options);
    if (value instanceof double[] numbers) {
      more.put(name, Arrays.stream(numbers).boxed().toList());
    } else if (value instanceof Object[] items) {
      more.put(name, List.of(items));
    } else if (value instanceof Collection<?> items) {
      more.put(name, List.copyOf(items));
    } else {
      more.put(name, Objects.requireNonNull(value));
    }
    return new FitRequest(method, more, scratch, listener);
  }

  /** The same with another listener. */
  public FitRequest listening(Consumer<String> lines) {
    return new FitRequest(method, options, scratch, lines);
  }

  /** The same with another scratch folder. */
  public FitRequest spillingTo(String folder) {
    return new FitRequest(method, options, folder, listener);
  }

  /** Parses the options, with those of any job file beneath them. */
  public OptionValues values() {
    Map<String, List<String>> texts = new LinkedHashMap<>();
    for (String name : List.of("input", "output")) {
      texts.put(name, List.of(placeholder(name)));
    }
    texts.put("format", List.of(Words.of(Format.PARQUET)));
    return values(Methods.named(method).schema(), texts);
  }

  /** Runs any command with these options, as the command line would. */
  public void execute(
      OptionSchema schema, Function<OptionValues, Workflow> workflow, PrintWriter out)
      throws IOException {
    OptionValues values = values(schema, new LinkedHashMap<>());
    Workflow command = workflow.apply(values);
    Run.execute(
        run -> {
          provide(run, new ArrayList<>());
          command.run(run);
        },
        values,
        new Session(new Storage(), out, messages(), null, null));
  }

  private PrintWriter messages() {
    return new PrintWriter(Writer.nullWriter()) {
      @Override
      public void println(String line) {
        listener.accept(line);
      }
    };
  }

  private OptionValues values(OptionSchema schema, Map<String, List<String>> texts) {
    options.forEach(
        (name, value) ->
            texts.put(
                name,
                value instanceof List<?> items
                    ? items.stream()
                        .map(Object::toString)
                        .map(
                            item ->
                                schema.option(name).declared().commas()
                                    ? OptionInfo.escape(item)
                                    : item)
                        .toList()
                    : List.of(
                        value instanceof Source || value instanceof HeldResult
                            ? placeholder(name)
                            : value.toString())));
    return JobFile.beneath(schema, List.of(texts));
  }

  /**
   * Learns from the table that the option {@code input} holds.
   *
   * @param parent where a folder is made if the edges are too many for the driver; null to bring
   *     all to the driver
   */
  public HeldResult fit(Storage storage, Function<Journal, Engine> engines, @Nullable Path parent)
      throws IOException {
    OptionValues values = values();
    LearnWorkflow workflow = new LearnWorkflow(new Learner(Methods.named(method), values));
    PrintWriter messages = messages();
    Run run = new Run(values, new Session(storage, messages, messages, null, engines));
    TemporaryFolder spill = parent == null ? null : TemporaryFolder.in(storage, parent);
    List<Closeable> opened = new ArrayList<>();
    Closeable resources =
        () -> {
          try (run;
              spill) {
            for (Closeable table : opened) {
              table.close();
            }
          }
        };
    boolean done = false;
    try {
      provide(run, opened);
      run.openAttributes();
      GraphResult found = workflow.learn(run, true, spill == null ? null : spill.path());
      if (spill != null && found.parts().isPresent()) {
        spill.deleteOnExit();
      }
      HeldResult result = HeldResult.of(run, found, resources);
      done = true;
      return result;
    } finally {
      if (!done) {
        resources.close();
      }
    }
  }

  /** Hands the program's tables to a run, and notes those that must be closed. */
  private void provide(Run run, List<Closeable> opened) throws IOException {
    for (Map.Entry<String, Object> option : options.entrySet()) {
      String name = option.getKey();
      if (option.getValue() instanceof Source source) {
        SourceTable table = source.open(name, run.engine(0));
        if (table instanceof Closeable stored) {
          opened.add(stored);
        }
        run.sources().provide(placeholder(name), table);
      } else if (option.getValue() instanceof HeldResult earlier) {
        run.sources()
            .provide(
                placeholder(name),
                new Manifest(new Path(name), earlier.manifest().fields()),
                table -> MemoryTable.of(name + "/" + table, earlier.table(table)));
      }
    }
    for (TableName table : run.values().tables()) {
      if (run.sources().isStored(table)) {
        Replacement.recover(run.storage(), run.sources().path(table), run.journal());
      }
    }
  }

  /** What stands for a path where a program holds the thing itself. */
  private static String placeholder(String option) {
    return "<" + option + ">";
  }
}
