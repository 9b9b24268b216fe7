/**
 * Rows on the executors, and what is done to them before they are summed: order, transforms, gaps,
 * lags and subsets.
 */
package dev.edgewise.jobs.signals;
