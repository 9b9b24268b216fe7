/**
 * What the libraries for Spark and for arrays share: a fit to a program's own tables, its result in
 * memory, and the generator of their typed options.
 */
package dev.edgewise.jobs.workflows.library;
