package dev.edgewise.lasso;

import java.io.Serializable;

/**
 * One regression among the variables of a Gram matrix.
 *
 * @param target the variable to explain, which is never its own predictor
 * @param predictors the variables below this index are the penalised predictors
 */
public record Regression(int target, int predictors) implements Serializable {}
