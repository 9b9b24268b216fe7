/**
 * Tables in CSV, Parquet and GraphML, and the folder that appears whole or not at all. Uses storage
 * and diagnostics.
 */
package dev.edgewise.jobs.output;
