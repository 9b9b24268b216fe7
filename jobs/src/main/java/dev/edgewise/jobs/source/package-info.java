/**
 * Tables that rows are read from, and what all their kinds share: columns, cursors, the meaning of
 * cells, dates and times. Uses engine, storage and diagnostics.
 */
package dev.edgewise.jobs.source;
