package dev.edgewise.jobs.periods;

import dev.edgewise.jobs.bridge.Stripe;
import dev.edgewise.jobs.learning.Capture;
import dev.edgewise.jobs.moments.PeriodPass;
import dev.edgewise.jobs.output.Destination;

/** One period's part in a run: its rows, and its method's result. */
public final class PeriodShare extends Capture implements PeriodPass.Holder {
  private final PeriodPass pass;
  private final Stripe stripe;

  PeriodShare(PeriodPass pass, int period, int third, Destination destination) {
    super(destination);
    this.pass = pass;
    stripe = new Stripe(pass.division(), period, third);
  }

  @Override
  public PeriodPass pass() {
    return pass;
  }

  @Override
  public Stripe stripe() {
    return stripe;
  }
}
