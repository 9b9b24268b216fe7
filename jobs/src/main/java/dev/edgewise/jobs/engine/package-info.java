/**
 * Spark, as the jobs use it: starting it, sharing values, and ordered maps and reductions. Uses
 * diagnostics.
 */
package dev.edgewise.jobs.engine;
