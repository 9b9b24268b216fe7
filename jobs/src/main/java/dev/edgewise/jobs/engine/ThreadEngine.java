package dev.edgewise.jobs.engine;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.linalg.Backend;
import dev.edgewise.solving.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;

/**
 * Runs tasks on a pool of threads. Only the driver hands it work, so no task waits for a thread.
 */
final class ThreadEngine implements Engine {
  /** How long interrupted tasks get to end, so that they write nothing after the caller tidied. */
  private static final long GRACE_MILLIS = 2000;

  private final Journal journal;
  private final int cores = Runtime.getRuntime().availableProcessors();
  private final ExecutorService pool = Executors.newFixedThreadPool(cores, ThreadEngine::daemon);
  private final Set<Runnable> releases = ConcurrentHashMap.newKeySet();

  ThreadEngine(Journal journal) {
    this.journal = journal;
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "edgewise-task");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public String name() {
    return "threads";
  }

  @Override
  public Resources resources() {
    return Resources.ofMachine(cores);
  }

  @Override
  public <T> Shared<T> share(T value) {
    return () -> value;
  }

  @Override
  public <T> Partitions<T> items(List<T> items) {
    return new ThreadPartitions<>(this, items.size(), activity -> {}, List.copyOf(items)::get);
  }

  @Override
  public <T, R> List<R> map(String activity, List<T> items, TaskFunction<T, R> task) {
    return items(items).map((index, item) -> task.call(item)).collect(activity);
  }

  @Override
  public Workers workers(String activity) {
    return new EngineWorkers(this, journal, activity);
  }

  @Override
  public void close() {
    pool.shutdownNow();
    releases.forEach(Runnable::run);
    releases.clear();
  }

  /** Frees some values at the end of the run, or earlier when the result is run. */
  Runnable own(Runnable release) {
    releases.add(release);
    return () -> {
      releases.remove(release);
      release.run();
    };
  }

  /** Runs so many tasks. The first failure, or an interrupt of the caller, stops the rest. */
  <R> List<R> run(String activity, int count, IntFunction<R> task) {
    return Backend.get().onOwnThreads(() -> stage(activity, count, task));
  }

  private <R> List<R> stage(String activity, int count, IntFunction<R> task) {
    CompletionService<R> finished = new ExecutorCompletionService<>(pool);
    Semaphore idle = new Semaphore(cores);
    List<Future<R>> tasks = new ArrayList<>();
    try {
      for (int k = 0; k < count; k++) {
        int index = k;
        tasks.add(
            finished.submit(
                () -> {
                  idle.acquire();
                  try {
                    return task.apply(index);
                  } finally {
                    idle.release();
                  }
                }));
      }
      for (int done = 0; done < count; done++) {
        journal.progress(progress(activity, done, count));
        finished.take().get();
      }
      journal.progress(progress(activity, count, count));
      List<R> results = new ArrayList<>();
      for (Future<R> done : tasks) {
        results.add(done.get());
      }
      return results;
    } catch (ExecutionException failed) {
      stop(tasks, idle);
      throw failed.getCause() instanceof RuntimeException unchecked
          ? unchecked
          : new CompletionException(failed.getCause());
    } catch (InterruptedException interrupted) {
      stop(tasks, idle);
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted while " + activity);
    }
  }

  /**
   * Returns whether they ended in time. The last go first, so that none starts on a freed thread.
   */
  private boolean stop(List<? extends Future<?>> tasks, Semaphore idle) {
    for (int k = tasks.size() - 1; k >= 0; k--) {
      tasks.get(k).cancel(true);
    }
    try {
      return idle.tryAcquire(cores, GRACE_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException again) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  /** What a progress line says of a stage, on either engine. */
  static String progress(String activity, int done, int tasks) {
    return activity + ", " + done + " of " + Words.count(tasks, "task") + " done";
  }
}
