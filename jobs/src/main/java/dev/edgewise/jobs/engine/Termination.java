package dev.edgewise.jobs.engine;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Lets a signal such as SIGTERM end the process with one line. The command is interrupted, and gets
 * a few seconds to remove its unfinished output. Its checkpoint stays.
 */
public final class Termination {
  private static final long GRACE_SECONDS = 5;
  private static final Thread NO_HOOK = new Thread(() -> {}, "edgewise-no-hook");

  private Termination() {}

  /**
   * Runs the one command of this process, and returns its status. It replaces {@code System.err},
   * so the command must not have fetched that before.
   */
  public static int guard(IntSupplier command) {
    PrintStream err = System.err;
    Thread caller = Thread.currentThread();
    CountDownLatch ended = new CountDownLatch(1);
    System.setErr(new PrintStream(new UntilSignal(err), true));
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> stop(caller, ended, err), "edgewise-termination"));
    try {
      return command.getAsInt();
    } finally {
      ended.countDown();
    }
  }

  /** Returns whether the command has ended. */
  private static boolean stop(Thread caller, CountDownLatch ended, PrintStream err) {
    Optional<String> signal = ended.getCount() == 0 ? Optional.empty() : signal();
    if (signal.isPresent()) {
      err.println("error: stopped by " + signal.get() + ".");
      caller.interrupt();
    }
    try {
      return ended.await(signal.isPresent() ? GRACE_SECONDS : 0, TimeUnit.SECONDS);
    } catch (InterruptedException impatient) {
      return false;
    }
  }

  /**
   * The signal that is ending the JVM, which names a thread after it. Spark's own call of exit,
   * when a task runs out of memory, is none.
   */
  private static Optional<String> signal() {
    try {
      Runtime.getRuntime().removeShutdownHook(NO_HOOK);
      return Optional.empty();
    } catch (IllegalStateException shuttingDown) {
      return Thread.getAllStackTraces().keySet().stream()
          .map(Thread::getName)
          .filter(name -> name.matches("SIG\\w+ handler"))
          .map(name -> name.substring(0, name.indexOf(' ')))
          .findAny();
    }
  }

  /** Drops the complaints of all that a signal cuts short. */
  private static final class UntilSignal extends FilterOutputStream {
    UntilSignal(PrintStream err) {
      super(err);
    }

    @Override
    public void write(int one) throws IOException {
      write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int start, int length) throws IOException {
      if (signal().isEmpty()) {
        out.write(bytes, start, length);
      }
    }
  }
}
