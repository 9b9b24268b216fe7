/** The command {@code evaluate}, which scores a learned graph against true edges on the driver. */
package dev.edgewise.jobs.workflows.evaluation;
