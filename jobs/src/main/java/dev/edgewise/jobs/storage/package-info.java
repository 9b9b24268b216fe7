/**
 * Files on any Hadoop file system, and the conventions that readers and writers share. Uses
 * diagnostics.
 */
package dev.edgewise.jobs.storage;
