/**
 * Mergeable statistics that show how rows differ from independent Gaussian ones, and how much less
 * evidence they hold for it. Uses linalg.
 */
package dev.edgewise.diagnosis;
