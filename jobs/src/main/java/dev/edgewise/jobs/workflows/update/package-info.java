/**
 * The command {@code moments}: storing moments, and adding to them input that they do not count
 * yet.
 */
package dev.edgewise.jobs.workflows.update;
