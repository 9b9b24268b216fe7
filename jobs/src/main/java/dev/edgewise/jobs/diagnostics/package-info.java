/** What a run tells its user: refusals, warnings and progress. Uses no other Edgewise package. */
package dev.edgewise.jobs.diagnostics;
