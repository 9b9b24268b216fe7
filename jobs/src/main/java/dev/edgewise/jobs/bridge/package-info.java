/**
 * What the Python package calls: any command on tables in memory, in few crossings of the border
 * between the languages. It is internal, and changes with that package. Uses cli and workflows.
 */
package dev.edgewise.jobs.bridge;
