/**
 * Where tasks run, on Spark or on a pool of threads: sharing values, and ordered maps, exchanges
 * and reductions. Uses diagnostics.
 */
package dev.edgewise.jobs.engine;
