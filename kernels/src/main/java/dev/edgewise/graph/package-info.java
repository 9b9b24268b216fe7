/** Weighted edge lists over numbered nodes: what every method returns. Uses linalg. */
package dev.edgewise.graph;
