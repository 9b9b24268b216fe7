/** The pass from a time series to the moments of its windows. */
package dev.edgewise.jobs.statistics.series;
