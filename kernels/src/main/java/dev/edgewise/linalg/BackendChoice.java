package dev.edgewise.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import java.util.Optional;
import java.util.function.Supplier;

/** The back end of this process, chosen on first use. */
record BackendChoice(Backend backend, Optional<String> failure) {
  static final BackendChoice CURRENT =
      of(System.getProperty(Backend.PROPERTY, "openblas"), OpenBlas::new);

  static BackendChoice of(String wanted, Supplier<Backend> bundled) {
    if (wanted.equals("netlib")) {
      return new BackendChoice(new Netlib(), Optional.empty());
    }
    if (ForeignBlas.isLoaded()) {
      // Sharing a native library, as that of conda's NumPy, is no failure.
      BLAS shared = BLAS.getInstance();
      return new BackendChoice(
          new Netlib(shared),
          shared instanceof NativeBLAS
              ? Optional.empty()
              : Optional.of("this process has loaded another OpenBLAS, and the two would crash"));
    }
    try {
      Backend backend = bundled.get();
      ForeignBlas.keepOut();
      return new BackendChoice(backend, Optional.empty());
    } catch (LinkageError | RuntimeException e) {
      return new BackendChoice(new Netlib(), Optional.of(e.toString()));
    }
  }
}
