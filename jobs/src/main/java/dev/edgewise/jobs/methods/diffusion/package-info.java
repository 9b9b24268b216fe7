/** The methods that learn a graph from diffused signals. */
package dev.edgewise.jobs.methods.diffusion;
