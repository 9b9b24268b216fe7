/** How nodes and samples lie in a table, and the options that say so. */
package dev.edgewise.jobs.statistics.layout;
