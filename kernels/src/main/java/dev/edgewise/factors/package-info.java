/**
 * Hidden common drivers: a covariance as a few factors plus a remainder with a sparse precision
 * matrix. It uses the graphical lasso of {@code precision}.
 */
package dev.edgewise.factors;
