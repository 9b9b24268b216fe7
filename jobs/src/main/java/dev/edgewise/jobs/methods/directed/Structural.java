package dev.edgewise.jobs.methods.directed;

import dev.edgewise.jobs.options.Option;

/** Whether an autoregression has effects within one step. */
record Structural(
    @Option(help = "Add effects within one time step, as lag 0.") boolean structural) {}
