package dev.edgewise.jobs.engine;

import java.io.Serializable;

/** A function that tasks run. Several may call one instance at once. */
@FunctionalInterface
public interface TaskFunction<T, R> extends Serializable {
  R call(T value) throws Exception;
}
