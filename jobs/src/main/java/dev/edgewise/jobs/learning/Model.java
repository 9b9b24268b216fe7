package dev.edgewise.jobs.learning;

import dev.edgewise.lasso.Fit;
import dev.edgewise.lasso.Regression;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * A method's regressions, and what choosing their penalty needs to know.
 *
 * @param predictors how many one regression chooses among
 * @param groupSize how many of them enter together
 * @param shrinkage the part of the misfit from shrinkage that EBIC counts
 */
public record Model(
    List<Regression> regressions,
    ToIntFunction<Fit> edgeCount,
    int predictors,
    int groupSize,
    double shrinkage) {}
