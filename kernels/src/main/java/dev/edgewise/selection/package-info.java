/** Choosing a penalty along a path, whoever solves it. Uses lasso and linalg. */
package dev.edgewise.selection;
