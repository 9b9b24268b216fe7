/**
 * Events grouped into cascades on the executors, their moments, and the cascades that an update
 * leaves open.
 */
package dev.edgewise.jobs.statistics.events;
