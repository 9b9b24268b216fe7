/**
 * The rows of any table by period: by the value of a column, by windows of time or by position.
 * Uses source and engine.
 */
package dev.edgewise.jobs.source.periods;
