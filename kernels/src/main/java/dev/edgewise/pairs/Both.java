package dev.edgewise.pairs;

/** Two collectors in one scan. */
record Both<A extends PairCollector<A>, B extends PairCollector<B>>(A one, B other)
    implements PairCollector<Both<A, B>> {
  @Override
  public void accept(int row, int first, int count, double[] values) {
    one.accept(row, first, count, values);
    other.accept(row, first, count, values);
  }

  @Override
  public Both<A, B> plus(Both<A, B> next) {
    return new Both<>(one.plus(next.one), other.plus(next.other));
  }
}
