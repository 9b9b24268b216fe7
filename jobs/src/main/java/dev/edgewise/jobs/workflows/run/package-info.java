/**
 * One run of any command: its options, its engine, and the claim on its output and the record of
 * it.
 */
package dev.edgewise.jobs.workflows.run;
