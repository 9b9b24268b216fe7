package dev.edgewise.statistical;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.lasso.RandomPrior;
import dev.edgewise.linalg.DenseGram;
import dev.edgewise.linalg.Samples;
import dev.edgewise.pairs.Above;
import dev.edgewise.pairs.Association;
import dev.edgewise.pairs.Correction;
import dev.edgewise.pairs.Discoveries;
import dev.edgewise.pairs.Nearest;
import dev.edgewise.pairs.PairList;
import dev.edgewise.pairs.Pairs;
import dev.edgewise.pairs.Strongest;
import dev.edgewise.pairs.Tested;
import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RestrictedAssociationTest {
  private static final int N = 14;

  @Property(tries = 40, seed = "1")
  void onlyAllowedPairsAreRankedAndTested(@ForAll long seed) {
    double[][] x =
        Samples.mapped(Samples.correlated(seed, 40, N, 0.4), (j, value) -> j == 3 ? 0 : value);
    double[][] r = Samples.moments(x).gram(true).dense();
    RandomPrior known = RandomPrior.of(seed, N, false);
    int[] varying = IntStream.range(0, N).filter(j -> j != 3).toArray();
    Association all = FisherZ.among(N - 1, 40, 3, new double[0][]);
    Association restricted = all.restricted(known.prior(), varying);
    Pairs pairs = Pairs.of(new DenseGram(r));
    // The barred pairs are blanked by hand, and the others counted one by one.
    Pairs blanked = pairs.map((i, j, value) -> known.bars(i, j) ? 0 : value);
    PairList allowed = Above.of(blanked, all.strength(), 0);
    assertThat(restricted.tests()).isEqualTo(allowed.size());
    assertSame(Above.of(pairs, restricted.strength(), 0), allowed);
    assertSame(
        Strongest.of(pairs, restricted.strength(), 9), Strongest.of(blanked, all.strength(), 9));
    assertSame(
        Nearest.of(pairs, restricted.strength(), 2).pairs(),
        Nearest.of(blanked, all.strength(), 2).pairs());

    double[] pValues = allowed.map((i, j, value) -> all.pValue(Math.abs(value)));
    double[] qValues = Correction.BH.qValues(pValues, allowed.size());
    Discoveries discoveries = new Discoveries(pairs, restricted, Correction.BH);
    Tested found =
        discoveries.at(
            0.1, Above.of(pairs, restricted::evidence, discoveries.ranking().floor(0.1)));
    assertThat(found.qValues())
        .containsExactly(Arrays.stream(qValues).filter(q -> q <= 0.1).toArray(), within(1e-12));
    assertThat(discoveries.of(Above.of(pairs, all.strength(), 0)).qValues())
        .containsExactly(qValues, within(1e-12));
  }

  private static void assertSame(PairList found, PairList expected) {
    assertThat(found.map((i, j, value) -> i * N + j))
        .containsExactly(expected.map((i, j, value) -> i * N + j));
  }
}
