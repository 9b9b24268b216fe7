package dev.edgewise.pairs;

/**
 * A key to about ten digits. Pairs that are equal but for rounding then tie, so the choice among
 * them does not depend on the order of summation, and those at a threshold pass it.
 */
public record Rounded(Key exact) implements Key {
  /** No number changes by more than this share. */
  static final double SHARE = 0x1p-34;

  private static final long UNIT = 1L << 18;

  public static double round(double number) {
    return Double.longBitsToDouble((Double.doubleToRawLongBits(number) + UNIT / 2) & -UNIT);
  }

  @Override
  public double of(int node, int earlier, double value) {
    return round(exact.of(node, earlier, value));
  }

  @Override
  public double limit(double key) {
    return exact.limit(key - SHARE * Math.abs(key));
  }

  @Override
  public double limit(int node, double key) {
    return exact.limit(node, key - SHARE * Math.abs(key));
  }

  @Override
  public double allowance(int node) {
    return exact.allowance(node);
  }

  @Override
  public boolean isWithinSize() {
    return exact.isWithinSize();
  }
}
