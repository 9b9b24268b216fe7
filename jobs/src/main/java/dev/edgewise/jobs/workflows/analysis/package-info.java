/** The commands under {@code analyze}: signals on a known graph. */
package dev.edgewise.jobs.workflows.analysis;
