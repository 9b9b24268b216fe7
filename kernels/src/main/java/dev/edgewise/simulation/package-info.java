/** Planted graphs, and seeded signals that follow them. Uses graph and linalg. */
package dev.edgewise.simulation;
