/** The command that fits several methods to one input, and sets their graphs side by side. */
package dev.edgewise.jobs.workflows.compare;
