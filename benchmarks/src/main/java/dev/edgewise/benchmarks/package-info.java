/** Workloads that time Edgewise and a peer on the same data and cores. May use everything. */
package dev.edgewise.benchmarks;
