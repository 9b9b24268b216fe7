/** The methods on cascades of events. */
package dev.edgewise.jobs.methods.cascades;
