/**
 * From a table of time series to the moments of its lagged windows, in one pass that is exact
 * across every cut. Uses moments, input, engine and cli.
 */
package dev.edgewise.jobs.statistics.series;
