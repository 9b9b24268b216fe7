package dev.edgewise.smooth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.solving.Milestones;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Milestones in memory, which stop a run once it has kept so many values.
 *
 * @param left how many more it may keep
 * @param offers whether it keeps unfinished work too
 */
public record KeptMilestones(
    String path, Map<String, Record> values, AtomicInteger left, boolean offers)
    implements Milestones {
  /**
   * Stops a run at several places and runs it again. The two runs together must keep no more values
   * than one that is not stopped, so nothing is done twice.
   *
   * @param same is given each answer, and that of a run without milestones
   */
  public static <T> void assertResumes(
      boolean offers, Function<Milestones, T> run, BiConsumer<T, T> same) {
    T plain = run.apply(Milestones.NONE);
    AtomicInteger left = new AtomicInteger(Integer.MAX_VALUE);
    same.accept(run.apply(new KeptMilestones("", new HashMap<>(), left, offers)), plain);
    int all = Integer.MAX_VALUE - left.get();
    assertThat(all).isGreaterThan(2);
    for (int stop = all; stop > 0; stop -= 1 + all / 8) {
      Milestones kept = new KeptMilestones("", new HashMap<>(), left, offers);
      left.set(stop);
      assertThatThrownBy(() -> run.apply(kept)).isInstanceOf(CancellationException.class);
      left.set(Integer.MAX_VALUE);
      same.accept(run.apply(kept), plain);
      assertThat(Integer.MAX_VALUE - left.get()).isEqualTo(all - stop);
    }
  }

  @Override
  public Milestones within(String part) {
    return new KeptMilestones(path + part + "/", values, left, offers);
  }

  @Override
  public <T extends Record> T recall(String name, Class<T> type, Supplier<T> work) {
    return latest(name, type).orElseGet(() -> keep(name, work.get()));
  }

  @Override
  public <T extends Record> void offer(String name, Class<T> type, Supplier<T> state) {
    if (offers) {
      keep(name, state.get());
    }
  }

  @Override
  public <T extends Record> Optional<T> latest(String name, Class<T> type) {
    return Optional.ofNullable(type.cast(values.get(path + name)));
  }

  private <T extends Record> T keep(String name, T value) {
    values.put(path + name, value);
    if (left.decrementAndGet() == 0) {
      throw new CancellationException();
    }
    return value;
  }
}
