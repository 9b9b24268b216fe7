/** The command line: parsing, help, job files of several steps, messages and exit statuses. */
package dev.edgewise.jobs.cli;
