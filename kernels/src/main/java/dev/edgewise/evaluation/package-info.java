/** Scores of a learned graph against a true one. Uses graph. */
package dev.edgewise.evaluation;
