package dev.edgewise.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.Test;

class UpdatableCholeskyTest {
  @Property(tries = 50, seed = "3")
  void solvesAfterAnyAppendsAndRemovals(@ForAll long seed) {
    double[][] matrix = Samples.covariance(Samples.correlated(seed, 200, 40, 1));
    Random random = new Random(seed);
    UpdatableCholesky factor = new UpdatableCholesky();
    List<Integer> members = new ArrayList<>();
    for (double[] row : matrix) {
      int next = Arrays.asList(matrix).indexOf(row);
      assertThat(factor.append(members.stream().mapToDouble(j -> row[j]).toArray(), row[next]))
          .isTrue();
      members.add(next);
      if (members.size() > 1 && random.nextInt(3) == 0) {
        int position = random.nextInt(members.size());
        factor.remove(position);
        members.remove(position);
      }
    }
    int[] kept = members.stream().mapToInt(j -> j).toArray();
    double[] right = random.doubles(kept.length).toArray();
    double[] x = right.clone();
    factor.solveLower(x);
    factor.solveUpper(x);
    assertThat(MatrixUtils.createRealMatrix(matrix).getSubMatrix(kept, kept).operate(x))
        .containsExactly(right, within(1e-11));
  }

  @Test
  void refusesADependentVariable() {
    UpdatableCholesky factor = new UpdatableCholesky();
    factor.append(new double[0], 1);
    factor.append(new double[] {0}, 1);
    assertThat(factor.append(new double[] {1, 1}, 2)).isFalse();
    assertThat(factor.size()).isEqualTo(2);
  }
}
