/**
 * The job that plants a graph and writes signals from it, in parallel. Uses engine, cli and output.
 */
package dev.edgewise.jobs.workflows.simulation;
