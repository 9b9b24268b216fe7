package dev.edgewise.jobs.methods.statistical;

import dev.edgewise.graph.Rule;
import dev.edgewise.jobs.options.Option;

/** How the two regressions of a pair decide on its edge. */
record RuleOption(
    @Option(
            label = "RULE",
            usual = "or",
            help = "An edge needs a coefficient in either direction (or), or in both (and).")
        Rule rule) {}
