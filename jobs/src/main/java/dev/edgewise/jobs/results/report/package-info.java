/** The page of an output, whose scripts are resources. */
package dev.edgewise.jobs.results.report;
