package dev.edgewise.jobs.engine;

import java.io.Serializable;

/**
 * A read-only value that reaches each executor once. The driver closes it when its tasks are done.
 */
public interface Shared<T> extends Serializable, AutoCloseable {
  T get();

  @Override
  default void close() {}
}
