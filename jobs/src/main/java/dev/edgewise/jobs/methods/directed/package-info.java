/**
 * The jobs that learn directed graphs from signals: svarm, granger and sem. Uses series, moments
 * and learning.
 */
package dev.edgewise.jobs.methods.directed;
