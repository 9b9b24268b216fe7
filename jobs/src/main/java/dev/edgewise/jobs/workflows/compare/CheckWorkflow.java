package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.diagnosis.Inflation;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.layout.NodeOptions;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Diagnoses signals, and fits nothing. */
@Command(
    name = "check",
    help =
        "Say how the signals are read, what would make false edges, and which methods suit them.",
    examples = "--input signals.csv")
public record CheckWorkflow(@Group SignalOptions input) implements Workflow {
  private static final int SHOWN_ROWS = 3;
  private static final int SHOWN_NODES = 6;
  private static final Map<NodeOptions.Layout, String> LAYOUTS =
      Map.of(
          NodeOptions.Layout.SAMPLES, "a row per sample",
          NodeOptions.Layout.NODES, "a row per node",
          NodeOptions.Layout.LONG, "a row per value");

  public CheckWorkflow {
    input.missing().checkAmong("'check'", Missing.MEAN);
  }

  @Override
  public void run(Run run) throws IOException {
    // What a scan has to say is this command's result, and so goes to standard output.
    run.journal().holdBack();
    Context context = run.rehearsal();
    Input opened = Inputs.signals(input, null, ResamplingNeeds.NONE, context);
    SampleRows rows = Survey.rows(opened, input, context);
    List<String> understood = new ArrayList<>();
    understood.add("layout: " + LAYOUTS.get(input.selection().layout()));
    understood.add("nodes: " + Words.names(rows.signals().names()));
    understood.addAll(firstValues(rows.signals()));
    Survey survey;
    try {
      survey =
          run.journal().stage("check", () -> Survey.of(opened, rows, signals -> signals, context));
    } catch (Refusal refusal) {
      if (!(refusal.getCause() instanceof Survey.TooFewRows few)) {
        throw refusal;
      }
      run.say(
          "check: "
              + Words.count(rows.signals().columns().size(), "node")
              + ", "
              + Words.count(few.rows, "sample"));
      Stream.concat(understood.stream(), said(run.journal(), context.journal())).forEach(run::say);
      run.say("so few rows can show no finding, and cannot tell which methods suit them.");
      return;
    }
    List<Finding> findings = context.journal().findings();
    run.say(
        "check: "
            + Words.count(survey.data().nodes(), "node")
            + ", "
            + Words.count(survey.data().samples(), "sample"));
    Stream.concat(understood.stream(), said(run.journal(), context.journal())).forEach(run::say);
    findings.forEach(finding -> run.say(Words.of(finding.code()) + ": " + finding.warning()));
    if (findings.isEmpty()) {
      run.say(
          survey.data().samples() < Inflation.LEAST_ROWS
              ? "no finding, but so few rows could not show one."
              : "no finding: the rows look independent and well behaved.");
    }
    run.say(
        "methods that suit: "
            + survey.suited().stream().map(Contender::name).collect(Collectors.joining(", ")));
  }

  /** The notes and warnings of the reader and of the scan, less the findings. */
  private static Stream<String> said(Journal reader, Journal scan) {
    List<String> findings = scan.findings().stream().map(Finding::warning).toList();
    return Stream.concat(
        Stream.of(reader, scan)
            .flatMap(journal -> journal.notices().stream())
            .map(notice -> "note: " + notice),
        Stream.of(reader, scan)
            .flatMap(journal -> journal.warnings().stream())
            .filter(warning -> !findings.contains(warning))
            .map(warning -> "warning: " + warning));
  }

  /** The corner of the table as it is read, in aligned lines. */
  private static List<String> firstValues(Signals signals) {
    int width = Math.min(SHOWN_NODES, signals.columns().size());
    List<double[]> rows =
        signals
            .parts()
            .map(
                (index, part) -> {
                  List<double[]> own = new ArrayList<>();
                  try (Rows read = index < SHOWN_ROWS ? part.open() : Rows.concat(List.of())) {
                    while (own.size() < SHOWN_ROWS && read.next()) {
                      own.add(Arrays.copyOf(read.numbers(), width));
                    }
                  }
                  return own;
                })
            .collect("reading the first rows")
            .stream()
            .flatMap(List::stream)
            .limit(SHOWN_ROWS)
            .toList();
    List<String> names = signals.names().stream().limit(width).map(Words::plain).toList();
    List<String> lines = new ArrayList<>(List.of("first values:"));
    for (int row = -1; row < rows.size(); row++) {
      StringBuilder line = new StringBuilder();
      for (int k = 0; k < width; k++) {
        String cell =
            row < 0
                ? names.get(k)
                : Double.isNaN(rows.get(row)[k]) ? "missing" : Words.number(rows.get(row)[k]);
        line.append(" ".repeat(Math.max(1, Math.max(9, names.get(k).length()) + 2 - cell.length())))
            .append(cell);
      }
      lines.add(line.toString());
    }
    return lines;
  }
}
