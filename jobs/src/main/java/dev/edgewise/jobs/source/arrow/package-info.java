/**
 * Arrow's file format, which is also Feather's, through the library that Spark brings. Uses source.
 */
package dev.edgewise.jobs.source.arrow;
