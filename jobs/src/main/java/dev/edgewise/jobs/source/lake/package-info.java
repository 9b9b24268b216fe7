/**
 * Folders whose files count only as a log says: Delta tables through Delta Kernel, and the sinks of
 * Spark's streams. It also knows Iceberg and Hudi tables when it sees them. Uses source and
 * parquet.
 */
package dev.edgewise.jobs.source.lake;
