package dev.edgewise.coupled;

import dev.edgewise.solving.Layer;

/** A layer's objective times a weight. */
public record WeightedLayer(Layer layer, double weight) implements Layer {
  @Override
  public int pieces() {
    return layer.pieces();
  }

  @Override
  public double[] prox(int piece, double[] point, double step) {
    return layer.prox(piece, point, weight * step);
  }

  @Override
  public double entrywiseWeight() {
    return weight * layer.entrywiseWeight();
  }

  @Override
  public double loss(double[] solution) {
    return weight * layer.loss(solution);
  }

  @Override
  public double slope() {
    return weight * layer.slope();
  }

  @Override
  public double curvature() {
    return weight * layer.curvature();
  }

  @Override
  public double[] units() {
    return layer.units();
  }

  @Override
  public double[] variances() {
    return layer.variances();
  }

  @Override
  public Layer standardized(double[] variances) {
    return new WeightedLayer(layer.standardized(variances), weight);
  }

  @Override
  public int roundsLeft() {
    return layer.roundsLeft();
  }

  @Override
  public Layer next(double[] solution) {
    return new WeightedLayer(layer.next(solution), weight);
  }
}
