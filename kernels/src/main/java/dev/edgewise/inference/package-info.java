/**
 * Tests and intervals for the edges of the sparse regressions, from estimates without the lasso's
 * bias. It builds on {@code lasso}, {@code glm} and the corrections in {@code pairs}.
 */
package dev.edgewise.inference;
