package dev.edgewise.jobs.statistics.moments;

import dev.edgewise.diagnosis.Symptoms;
import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.signals.Examination;
import dev.edgewise.jobs.signals.Missing;
import dev.edgewise.jobs.signals.Profile;
import dev.edgewise.jobs.signals.Signals;
import dev.edgewise.moments.PairwiseDeletion;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Rows in the form in which they are summed, under the policy for their gaps.
 *
 * @param pairwise if given, the rows are its longer ones
 * @param symptoms under pairwise deletion those of the complete rows, since gaps stand at 0 in the
 *     longer ones
 */
record Summable(
    Signals signals,
    int width,
    Plan plan,
    @Nullable PairwiseDeletion pairwise,
    Symptoms symptoms,
    Examination examination) {

  static Summable of(SampleRows rows, Context context) throws IOException {
    Signals given = rows.signals();
    Missing missing = rows.missing();
    int nodes = given.columns().size();
    if (!missing.keepsRows()) {
      return new Summable(given, nodes, rows.plan(), null, Symptoms.NONE, rows.examination());
    }
    Journal journal = context.journal();
    Profile profile =
        journal.stage(
            "profile",
            () ->
                Profile.of(
                    given,
                    missing,
                    missing == Missing.PAIRWISE ? rows.examination() : Examination.NONE));
    rows.checkRange(profile);
    if (missing == Missing.MEAN) {
      return new Summable(
          profile.fill(given, journal),
          nodes,
          rows.plan(),
          null,
          Symptoms.NONE,
          rows.examination());
    }
    if (profile.marginals().stream().allMatch(marginal -> marginal.count() == profile.rows())) {
      return new Summable(given, nodes, rows.plan(), null, profile.symptoms(), Examination.NONE);
    }
    profile.warnOfGaps(given.names(), journal, "each pair of nodes uses the rows that have both.");
    PairwiseDeletion pairwise = PairwiseDeletion.of(profile.marginals(), profile.rows());
    Plan plan =
        Plan.tall(
            pairwise.width(),
            context.engine().resources(),
            "--missing pairwise sums up to three for each node: use --missing mean.");
    return new Summable(
        given.rewrite(pairwise.width(), pairwise::lengthen),
        pairwise.width(),
        plan,
        pairwise,
        profile.symptoms(),
        Examination.NONE);
  }
}
