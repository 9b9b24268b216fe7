/**
 * Events grouped into cascades on the executors, and the jobs that learn from them. Uses directed,
 * learning, moments, input and engine.
 */
package dev.edgewise.jobs.cascades;
