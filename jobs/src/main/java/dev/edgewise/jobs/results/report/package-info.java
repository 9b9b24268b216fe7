/**
 * The page {@code report.html}: what it takes from an output's tables. Its scripts are resources of
 * this package.
 */
package dev.edgewise.jobs.results.report;
