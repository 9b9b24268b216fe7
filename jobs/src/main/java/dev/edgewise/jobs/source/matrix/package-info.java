/** Files that hold one matrix: NumPy's, Matrix Market's and AnnData's. Uses source and csv. */
package dev.edgewise.jobs.source.matrix;
