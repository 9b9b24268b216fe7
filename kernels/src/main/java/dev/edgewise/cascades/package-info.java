/**
 * Networks from cascades, the times at which something reached each node: their sparse moments, and
 * the survival likelihood. Uses lasso, moments, graph and linalg.
 */
package dev.edgewise.cascades;
