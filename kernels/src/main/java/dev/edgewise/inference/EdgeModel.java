package dev.edgewise.inference;

import dev.edgewise.directed.Sem;
import dev.edgewise.graph.EdgePrior;
import dev.edgewise.lasso.Regression;
import dev.edgewise.linalg.SparseVector;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Which regressions a method's edges are coefficients of. The nodes are the first variables.
 *
 * @param lags variable {@code l N + j} is node j at lag l
 * @param inputs for a structural model, the variable that is each node's exogenous input
 * @param prior the pairs that it bars are not tested
 */
public record EdgeModel(Kind kind, int nodes, int lags, int[] inputs, EdgePrior prior)
    implements Serializable {
  /** What an edge's weight is. */
  public enum Kind {
    /** The mean of the coefficients that two nodes have in each other's regressions. */
    MEAN_COEFFICIENT,
    PARTIAL_CORRELATION,
    /** The coefficient of the source's past. */
    LAGGED,
    /** The coefficient of the source in the target's structural equation. */
    STRUCTURAL
  }

  public static EdgeModel undirected(Kind kind, int nodes, EdgePrior prior) {
    return new EdgeModel(kind, nodes, 0, new int[0], prior);
  }

  public static EdgeModel lagged(int nodes, int lags, EdgePrior prior) {
    return new EdgeModel(Kind.LAGGED, nodes, lags, new int[0], prior);
  }

  /** Every node must have an input. */
  public static EdgeModel structural(Sem sem, EdgePrior prior) {
    return new EdgeModel(Kind.STRUCTURAL, sem.nodes(), 0, sem.inputs(), prior);
  }

  public boolean isDirected() {
    return kind == Kind.LAGGED || kind == Kind.STRUCTURAL;
  }

  /** How many first variables have a pilot regression. */
  public int regressed() {
    return nodes * (lags + 1);
  }

  /**
   * The pilot regression of a variable. Barred pairs stay predictors, so that a prior that is wrong
   * makes no false edge. Only a structural equation leaves them out, since they may be its effects.
   */
  public Regression regression(int variable) {
    if (kind == Kind.STRUCTURAL) {
      return Regression.on(variable, 0, nodes)
          .with(unpenalised(inputs[variable]))
          .restricted(prior, nodes);
    }
    Regression all = Regression.on(variable, kind == Kind.LAGGED ? nodes : 0, regressed());
    return kind == Kind.LAGGED && variable < nodes ? all.with(unpenalised(forms(variable))) : all;
  }

  /** The variables by which a node predicts others: itself, or its lags. */
  int[] forms(int node) {
    return lags == 0
        ? new int[] {node}
        : IntStream.rangeClosed(1, lags).map(lag -> lag * nodes + node).toArray();
  }

  /** Whether a predictor of a source may be held fixed in the target's regression. */
  boolean admits(int target, int variable) {
    return variable != target
        && (kind != Kind.STRUCTURAL || (variable < nodes && prior.allows(target, variable)));
  }

  private static SparseVector unpenalised(int... variables) {
    return new SparseVector(variables, new double[variables.length]);
  }
}
