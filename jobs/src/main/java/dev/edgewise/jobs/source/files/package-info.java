/**
 * The table over a file, folder or glob, which picks the format of each file. Uses source and the
 * packages of the formats.
 */
package dev.edgewise.jobs.source.files;
