/**
 * The commands under {@code analyze}: signals on a known graph. Uses moments, rows, input and
 * output.
 */
package dev.edgewise.jobs.workflows.analysis;
