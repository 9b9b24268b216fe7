package dev.edgewise.jobs.workflows.learn;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Finding;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.workflows.run.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Whether the remedies of the findings are applied unasked. */
record PrepareOptions(
    @Option(
            label = "HOW",
            usual = "none",
            help =
                "With auto, apply the remedy of each finding and check again, until none is left."
                    + " Clean data stays as it is.")
        PrepareOptions.Mode prepare) {

  /** Each remedy can be applied once, and few data need more than two. */
  private static final int MOST_ROUNDS = 5;

  /** The choices. */
  enum Mode {
    NONE,
    AUTO
  }

  /** The learner with the remedies among its options, which the run then has too. */
  Learner apply(Learner given, Run run) throws IOException {
    Learner learner = given;
    for (int round = 0; prepare == Mode.AUTO && round < MOST_ROUNDS; round++) {
      Learner present = learner;
      Context quiet = run.rehearsal();
      List<Finding> mendable = new ArrayList<>();
      for (Finding finding : run.journal().stage("check", () -> present.examine(quiet))) {
        if (!finding.remedy().isEmpty()
            && (finding.code() != Finding.Code.COMMON_DRIVER || takes(present, finding, run))) {
          mendable.add(finding);
        }
      }
      if (mendable.isEmpty()) {
        break;
      }
      mendable.forEach(run.journal()::mend);
      run.use(
          learner
              .values()
              .plus(mendable.stream().flatMap(finding -> finding.remedy().stream()).toList()));
      learner = new Learner(learner.type(), run.values());
    }
    return learner;
  }

  /** Whether the method, with its options and on this input, accepts a remedy. */
  private static boolean takes(Learner learner, Finding finding, Run run) throws IOException {
    try {
      new Learner(learner.type(), learner.values().plus(finding.remedy())).examine(run.rehearsal());
      return true;
    } catch (Refusal e) {
      run.journal().notice(finding.flags() + " is not added: " + e.getMessage());
      return false;
    }
  }
}
