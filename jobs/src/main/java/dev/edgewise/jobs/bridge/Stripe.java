package dev.edgewise.jobs.bridge;

import dev.edgewise.jobs.source.periods.Division;

/** A period, or a third of it. */
public record Stripe(Division division, int period, int third) {}
