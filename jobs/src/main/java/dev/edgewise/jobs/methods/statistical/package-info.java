/** The jobs that learn undirected graphs of statistical dependence. Uses moments and learning. */
package dev.edgewise.jobs.methods.statistical;
