package dev.edgewise.linalg;

import java.util.Optional;

/**
 * Dense matrix products. A call runs on the calling thread alone, unless made under {@link
 * #onAllCores}.
 */
public interface Backend {
  /** The system property that forces a back end: {@code openblas} or {@code netlib}. */
  String PROPERTY = "edgewise.blas";

  /** The bundled OpenBLAS, or netlib where that cannot load. */
  static Backend get() {
    return BackendChoice.CURRENT.backend();
  }

  /** Why OpenBLAS could not be loaded, if it was tried and failed. */
  static Optional<String> loadFailure() {
    return BackendChoice.CURRENT.failure();
  }

  String name();

  /** A block of zeros. */
  Block allocate(int rows, int columns);

  /**
   * Adds {@code A A'} to the upper triangle of {@code sum}, A being the first {@code count}
   * columns.
   */
  void addOuterProducts(Block vectors, int count, Block sum);

  /**
   * Overwrites the first {@code count} columns of {@code product} with those of {@code left'
   * right}.
   */
  void innerProducts(Block left, Block right, int count, Block product);

  /**
   * Runs work with threaded products. The setting is process-wide, so this is for a driver between
   * stages.
   */
  void onAllCores(Runnable work);
}
