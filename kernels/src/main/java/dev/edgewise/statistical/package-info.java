/** Undirected graphs of statistical dependence, from moments. Uses lasso, graph and linalg. */
package dev.edgewise.statistical;
