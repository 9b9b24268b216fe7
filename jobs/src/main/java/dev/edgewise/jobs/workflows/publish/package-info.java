/** The commands on a finished output: copying it, and making its page again. */
package dev.edgewise.jobs.workflows.publish;
