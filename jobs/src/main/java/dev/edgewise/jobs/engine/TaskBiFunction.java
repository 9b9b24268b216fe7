package dev.edgewise.jobs.engine;

import java.io.Serializable;

/** A {@link TaskFunction} of two arguments. */
@FunctionalInterface
public interface TaskBiFunction<T, U, R> extends Serializable {
  R call(T first, U second) throws Exception;
}
