/** A record for each method, by the survey's families. None sees a flag, a path or an output. */
package dev.edgewise.jobs.methods;
