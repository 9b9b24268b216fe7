/**
 * Spark SQL: Datasets, queries and catalog tables as sources, and results as tables. No other
 * package of the jobs touches it. Uses source, table and engine.
 */
package dev.edgewise.jobs.source.dataset;
