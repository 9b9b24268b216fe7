package dev.edgewise.jobs.signals;

import dev.edgewise.jobs.engine.Partitions;
import org.jspecify.annotations.Nullable;

/**
 * How some rows were prepared.
 *
 * @param groups the column that gave the rows their segments; empty for none
 * @param nodes how many of their columns are nodes, and not lags of those
 * @param lost the degrees of freedom that covariates and seasons have taken
 * @param inTime whether they are the overlapping windows of a series
 * @param levels if they are plain differences, the ordered rows that those were taken of
 */
public record Prepared(
    RowOptions options,
    String groups,
    int nodes,
    long lost,
    boolean inTime,
    @Nullable Partitions<RowKeys.Cursor> levels) {}
