/**
 * The commands that learn a graph on which the signals are smooth. Uses learning, moments, rows and
 * output.
 */
package dev.edgewise.jobs.methods.smooth;
