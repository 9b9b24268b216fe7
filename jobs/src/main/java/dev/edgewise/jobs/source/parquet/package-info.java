/** Parquet files, decoded without Spark SQL. Uses source. */
package dev.edgewise.jobs.source.parquet;
