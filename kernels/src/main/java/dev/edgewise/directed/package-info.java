/**
 * Directed graphs from moments: vector autoregressions, Granger's tests and structural equations.
 * Uses lasso, moments, graph and linalg.
 */
package dev.edgewise.directed;
