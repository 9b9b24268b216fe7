/**
 * What the symptoms that a scan has noted mean, in the user's words, and the flags that mend them.
 */
package dev.edgewise.jobs.statistics.diagnosis;
