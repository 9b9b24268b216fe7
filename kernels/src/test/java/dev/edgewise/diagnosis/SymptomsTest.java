package dev.edgewise.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.linalg.Matrices;
import dev.edgewise.simulation.Hazard;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SymptomsTest {
  private static double[][] noise(int rows, int nodes, long seed) {
    Random random = new Random(seed);
    return Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(nodes).toArray())
        .limit(rows)
        .toArray(double[][]::new);
  }

  /** Cut at random, into parts of which some are empty or shorter than a lag. */
  private static Symptoms inParts(double[][] x, long seed) {
    Random random = new Random(seed);
    int[] probes = IntStream.range(0, Math.min(32, x[0].length)).toArray();
    Symptoms all = Symptoms.NONE;
    for (int first = 0; first < x.length; ) {
      int end = Math.min(x.length, first + random.nextInt(random.nextBoolean() ? 4 : 3000));
      SymptomsAccumulator part = new SymptomsAccumulator(x[0].length, probes);
      IntStream.range(first, end)
          .forEach(t -> part.accept(x[t], Symptoms.hash("s" + t / Hazard.SUBJECT_ROWS)));
      all = all.then(part.finish());
      first = end;
    }
    return all;
  }

  private static double mean(double[] values, java.util.function.IntToDoubleFunction term) {
    return IntStream.range(0, values.length).mapToDouble(term).average().orElseThrow();
  }

  @Property(tries = 12, seed = "5")
  void anyDivisionGivesTheDefinitions(
      @ForAll @IntRange(min = 300, max = 5000) int rows, @ForAll long seed) {
    double[][] x =
        Hazard.AUTOCORRELATED.apply(Hazard.SKEWED.apply(noise(rows, 3, seed), seed), seed);
    double[][] columns = Matrices.transposed(x);
    double[][] z = new double[3][];
    for (int i = 0; i < 3; i++) {
      double[] own = columns[i];
      double centre = mean(own, t -> own[t]);
      double deviation = Math.sqrt(mean(own, t -> Math.pow(own[t] - centre, 2)));
      z[i] = Arrays.stream(own).map(value -> (value - centre) / deviation).toArray();
    }
    Arrays.stream(x).forEach(row -> row[0] += 1e6);
    Symptoms found = inParts(x, seed);
    double[] u = z[0];
    assertThat(found.shapes().of(0).skewness())
        .isCloseTo(mean(u, t -> Math.pow(u[t], 3)), within(1e-7));
    assertThat(found.shapes().of(0).kurtosis())
        .isCloseTo(mean(u, t -> Math.pow(u[t], 4)), within(1e-6));
    assertThat(found.shapes().most().values()[1])
        .isEqualTo(Arrays.stream(columns[1]).max().orElseThrow());
    Probe probe = found.probes().get(0);
    double r = mean(u, t -> u[t] * z[1][t]);
    assertThat(probe.correlation()).isCloseTo(r, within(1e-8));
    assertThat(probe.sharedLoudness())
        .isCloseTo(mean(u, t -> Math.pow(u[t] * z[1][t], 2)) / (1 + 2 * r * r), within(1e-7));
    assertThat(probe.trend())
        .isCloseTo(
            Math.pow(
                new PearsonsCorrelation()
                    .correlation(u, IntStream.range(0, rows).asDoubleStream().toArray()),
                2),
            within(1e-8));
    for (int k = 0; k < Probe.LAGS.length; k++) {
      int lag = Probe.LAGS[k];
      double expected =
          1
              - IntStream.range(lag, rows)
                      .mapToDouble(t -> Math.pow(u[t] - u[t - lag], 2))
                      .average()
                      .orElseThrow()
                  / 2;
      assertThat(probe.autocorrelation(k)).isCloseTo(Math.max(-1, expected), within(1e-8));
      if (lag == 1) {
        assertThat(found.shapes().autocorrelation(0)).isCloseTo(expected, within(1e-8));
      }
    }
  }

  /** The truth is the variance that the correlations of unrelated variables really have. */
  @ParameterizedTest
  @EnumSource(
      value = Hazard.class,
      names = {"AUTOCORRELATED", "SUBJECTS", "LOUD_DAYS", "REPEATED_ROWS"})
  void theInflationIsThatOfTheCorrelations(Hazard hazard) {
    double[][] x = hazard.apply(noise(6000, 60, 1), 2);
    double[][] r = new PearsonsCorrelation(x).getCorrelationMatrix().getData();
    double actual = 6000 * (Matrices.dot(r, r) - 60) / (60 * 59);
    Symptoms symptoms = inParts(x, 3);
    assertThat(actual).isGreaterThan(1.8);
    assertThat(Inflation.of(symptoms, new Dependence(symptoms), 0.15).all())
        .isCloseTo(actual, withinPercentage(25));
  }

  @Test
  void cleanRowsHardlyEverLoseEvidence() {
    long alarms =
        IntStream.range(0, 200)
            .filter(
                seed -> {
                  Symptoms symptoms = inParts(noise(30 + 3 * seed, 2 + seed % 40, seed), seed);
                  return Inflation.of(symptoms, new Dependence(symptoms), 0).all() != 1;
                })
            .count();
    assertThat(alarms).isLessThan(6);
  }
}
