/**
 * The passes from independent rows to their moments, the plans that they follow, and stored
 * moments.
 */
package dev.edgewise.jobs.statistics.moments;
