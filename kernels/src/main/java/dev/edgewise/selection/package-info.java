/**
 * Choosing a penalty along a path, whoever solves it, and choosing discoveries among tests. Uses
 * lasso, moments and linalg.
 */
package dev.edgewise.selection;
