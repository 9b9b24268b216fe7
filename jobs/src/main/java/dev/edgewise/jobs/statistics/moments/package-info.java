/**
 * From a table of signals to moments: the choice of nodes, the plan, the distributed pass and the
 * stored form. Uses input, engine, cli and output.
 */
package dev.edgewise.jobs.statistics.moments;
