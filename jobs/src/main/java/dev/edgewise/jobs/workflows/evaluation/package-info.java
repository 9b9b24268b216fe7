/**
 * The job that scores a learned graph against true edges. It runs on the driver, without Spark.
 * Uses input, cli and output.
 */
package dev.edgewise.jobs.workflows.evaluation;
