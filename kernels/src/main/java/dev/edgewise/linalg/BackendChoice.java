package dev.edgewise.linalg;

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
    try {
      return new BackendChoice(bundled.get(), Optional.empty());
    } catch (LinkageError | RuntimeException e) {
      return new BackendChoice(new Netlib(), Optional.of(e.toString()));
    }
  }
}
