/** The entry point. Nothing uses this package. */
package dev.edgewise.jobs;
