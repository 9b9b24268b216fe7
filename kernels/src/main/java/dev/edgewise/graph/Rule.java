package dev.edgewise.graph;

/** How several coefficients for one pair of nodes decide on its edge. */
public enum Rule {
  /** Any nonzero coefficient makes an edge. */
  OR,
  /** All coefficients must be nonzero. */
  AND
}
