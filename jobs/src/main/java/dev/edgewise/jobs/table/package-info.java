/**
 * Tables as they are made, on the driver or by tasks, and the formats in which they are written.
 */
package dev.edgewise.jobs.table;
