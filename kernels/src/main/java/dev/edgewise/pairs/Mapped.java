package dev.edgewise.pairs;

/** A collector that is given a function of the values. */
final class Mapped<S extends PairCollector<S>> implements PairCollector<Mapped<S>> {
  private static final long serialVersionUID = 1;

  final S inner;
  private final Key function;
  private double[] mapped = new double[0];

  Mapped(S inner, Key function) {
    this.inner = inner;
    this.function = function;
  }

  @Override
  public void accept(int row, int first, int count, double[] values) {
    if (mapped.length < count) {
      mapped = new double[2 * count];
    }
    for (int k = 0; k < count; k++) {
      mapped[k] = function.of(row, first + k, values[k]);
    }
    inner.accept(row, first, count, mapped);
  }

  @Override
  public Mapped<S> plus(Mapped<S> other) {
    return new Mapped<>(inner.plus(other.inner), function);
  }
}
