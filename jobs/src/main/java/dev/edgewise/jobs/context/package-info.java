/**
 * What every pass and fit works with: the engine, the journal, checkpoints, and the tables that
 * options name. It knows nothing of where a result goes.
 */
package dev.edgewise.jobs.context;
