package dev.edgewise.solving;

import java.io.Serializable;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Where a long solve leaves its progress, so that another run of the same problem can go on from
 * it. A value is a record of numbers, arrays, lists and other such records. Its name must tell it
 * from every other value of the run.
 */
public interface Milestones extends Serializable {
  /** Keeps nothing. */
  Milestones NONE = Forgetful.INSTANCE;

  /** Those of one part of the work, whose names may be those of another part's. */
  Milestones within(String part);

  /** The value that an earlier run finished, or else the work's result. */
  <T extends Record> T recall(String name, Class<T> type, Supplier<T> work);

  /** Offers the state of unfinished work, which replaces the last. It is asked for now and then. */
  <T extends Record> void offer(String name, Class<T> type, Supplier<T> state);

  /** The last state that an earlier run kept. */
  <T extends Record> Optional<T> latest(String name, Class<T> type);

  /** See {@link #NONE}. */
  enum Forgetful implements Milestones {
    INSTANCE;

    @Override
    public Milestones within(String part) {
      return this;
    }

    @Override
    public <T extends Record> T recall(String name, Class<T> type, Supplier<T> work) {
      return work.get();
    }

    @Override
    public <T extends Record> void offer(String name, Class<T> type, Supplier<T> state) {}

    @Override
    public <T extends Record> Optional<T> latest(String name, Class<T> type) {
      return Optional.empty();
    }
  }
}
