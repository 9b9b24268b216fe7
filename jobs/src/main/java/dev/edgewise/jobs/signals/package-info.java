/**
 * Rows of numbers on the executors, and what is done to them before they are summed: ordering,
 * transforms, gaps and categories. Uses input and engine.
 */
package dev.edgewise.jobs.signals;
