/**
 * A Spark Dataset as a table, read where it is. No other source touches Spark SQL. Uses source and
 * engine.
 */
package dev.edgewise.jobs.source.dataset;
