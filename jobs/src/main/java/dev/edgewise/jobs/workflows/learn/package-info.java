/**
 * Learning one graph or many by any method: the registry of methods, and what is written once for
 * all of them, which is periods, coupling, resampling and the comparison with an earlier result.
 */
package dev.edgewise.jobs.workflows.learn;
