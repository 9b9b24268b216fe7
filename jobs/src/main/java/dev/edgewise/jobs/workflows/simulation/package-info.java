/** The command {@code simulate}, which plants a graph and writes signals from it in parallel. */
package dev.edgewise.jobs.workflows.simulation;
