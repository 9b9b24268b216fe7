package dev.edgewise.jobs.results.report;

import dev.edgewise.jobs.options.Option;

/** Whether an output gets its page. */
public record ReportOptions(@Option(help = "Do not write report.html.") boolean noReport) {}
