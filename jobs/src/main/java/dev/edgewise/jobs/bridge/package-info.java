/** Adapts the passes that take a table and its columns together. */
package dev.edgewise.jobs.bridge;
