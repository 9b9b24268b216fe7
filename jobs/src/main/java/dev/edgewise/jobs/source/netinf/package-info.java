/** Cascades in the text format of NetInf and NetRate. Uses source and source.csv. */
package dev.edgewise.jobs.source.netinf;
