/** The methods that learn undirected graphs of statistical dependence. */
package dev.edgewise.jobs.methods.statistical;
