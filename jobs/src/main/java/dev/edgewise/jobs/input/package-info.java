/**
 * The one reader: tables in CSV or Parquet files, cut into parts that executors read on their own.
 * Uses storage and diagnostics.
 */
package dev.edgewise.jobs.input;
