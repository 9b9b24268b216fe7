/** The entry point, and the list of commands. Nothing uses this package. */
package dev.edgewise.jobs;
