package dev.edgewise.jobs.workflows.compare;

import dev.edgewise.diagnosis.Inflation;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.statistics.Input;
import dev.edgewise.jobs.statistics.Inputs;
import dev.edgewise.jobs.statistics.ResamplingNeeds;
import dev.edgewise.jobs.statistics.layout.SignalOptions;
import dev.edgewise.jobs.statistics.moments.SampleRows;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** Diagnoses signals, and fits nothing. */
@Command(
    name = "check",
    help =
        "Say how the signals are read, what would make false edges, and which methods suit them.",
    examples = "--input signals.csv")
public record CheckWorkflow(@Group SignalOptions input) implements Workflow {
  public CheckWorkflow {
    input.missing().checkAmong("'check'", Missing.MEAN);
  }

  @Override
  public void run(Run run) throws IOException {
    // What a scan has to say is this command's result, and so goes to standard output.
    Context context = run.rehearsal();
    Input opened = Inputs.signals(input, null, ResamplingNeeds.NONE, context);
    SampleRows rows = Survey.rows(opened, input, context);
    Survey survey =
        run.journal().stage("check", () -> Survey.of(opened, rows, signals -> signals, context));
    List<Finding> findings = context.journal().findings();
    run.say(
        "check: "
            + Words.count(survey.data().nodes(), "node")
            + ", "
            + Words.count(survey.data().samples(), "sample"));
    run.say("nodes: " + Words.names(rows.signals().names()));
    context.journal().notices().forEach(notice -> run.say("note: " + notice));
    context.journal().warnings().stream()
        .filter(warning -> findings.stream().map(Finding::warning).noneMatch(warning::equals))
        .forEach(warning -> run.say("warning: " + warning));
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
}
