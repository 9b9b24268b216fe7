/**
 * The command line and job files, the options that all commands share, and the context in which a
 * job runs. Knows no method. Uses engine, output, storage and diagnostics.
 */
package dev.edgewise.jobs.cli;
