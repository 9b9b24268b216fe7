/** Tables in the arrays of the driver. Uses source and the classes of result tables. */
package dev.edgewise.jobs.source.memory;
