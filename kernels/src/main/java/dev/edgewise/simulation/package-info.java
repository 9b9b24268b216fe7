/** Planted graphs, and seeded signals that follow them. Uses cascades, graph and linalg. */
package dev.edgewise.simulation;
