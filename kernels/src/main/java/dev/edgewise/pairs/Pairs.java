package dev.edgewise.pairs;

import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Gram;

/** A value for each pair of nodes, which can be scanned but need not be stored. */
public interface Pairs {
  int nodes();

  /** Passes each pair once to one of some new collectors, and joins those. */
  <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors);

  /** At least the pairs that have one of some rising nodes. */
  default Pairs around(int[] some) {
    return this;
  }

  /** At least the pairs whose value has this size, whatever its sign. */
  default Pairs atLeast(double size) {
    return this;
  }

  /** The same pairs with a function of their values. */
  default Pairs map(Key function) {
    Pairs given = this;
    return new Pairs() {
      @Override
      public int nodes() {
        return given.nodes();
      }

      @Override
      public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
        return given.scan(() -> new Mapped<>(collectors.create(), function)).inner;
      }
    };
  }

  /** All values as a symmetric matrix with a diagonal of zeros. */
  default double[][] dense() {
    int nodes = nodes();
    return DenseGram.fromLower(scan(() -> new Filled(new double[nodes][nodes])).rows()).rows();
  }

  /** The entries of a matrix below its diagonal, scanned on the calling thread. */
  static Pairs of(Gram gram) {
    return new Pairs() {
      @Override
      public int nodes() {
        return gram.size();
      }

      @Override
      public <S extends PairCollector<S>> S scan(PairCollector.Factory<S> collectors) {
        S collector = collectors.create();
        gram.forEachLowerRun(collector);
        return collector;
      }
    };
  }
}
