/** The methods that learn a graph on which the signals are smooth. */
package dev.edgewise.jobs.methods.smooth;
