/**
 * Centred, mergeable first and second moments, and the matrices that follow from them. Uses linalg.
 */
package dev.edgewise.moments;
