/**
 * Options, each declared once as a component of a record. Flags, job files, the manifest, the
 * manual and the library's setters are all made from that declaration.
 */
package dev.edgewise.jobs.options;
