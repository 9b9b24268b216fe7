/**
 * What the methods under {@code learn} share: options for penalties and solvers, the fan-out of
 * regressions, and writing a learned graph. Uses engine, cli and output.
 */
package dev.edgewise.jobs.learning;
