package dev.edgewise.jobs.results;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Timer;
import java.util.TimerTask;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The sole right to change an output, held only while a result is moved.
 *
 * <p>Each contender writes a ticket of its own and then looks for others, which needs no atomic
 * operation of the storage. A holder keeps writing its ticket, so that of a killed one runs out.
 */
final class Lease implements Closeable {
  /** The system property for how many milliseconds a ticket lasts. */
  static final String PROPERTY = "edgewise.leaseMillis";

  private final long millis = Long.getLong(PROPERTY, 30_000);
  private final OutputPaths site;
  private final Timer renewal = new Timer("edgewise-lease", true);
  private Path ticket;
  private long granted;
  private boolean closed;

  private Lease(OutputPaths site) {
    this.site = site;
    ticket = new Path(site.homes().get(0), site.prefix(OutputPaths.LOCK) + UUID.randomUUID());
  }

  /** Waits until no other run holds it. */
  static Lease take(OutputPaths site) throws IOException {
    Lease lease = new Lease(site);
    try {
      lease.acquire();
    } catch (IOException | RuntimeException e) {
      lease.close();
      throw e;
    }
    return lease;
  }

  /** The folder in which hidden files can be written. */
  Path home() {
    return ticket.getParent();
  }

  /** Whether a file was left alone for longer than a ticket lasts, by the storage's own clock. */
  boolean isStale(FileStatus file) {
    return granted - file.getModificationTime() > millis;
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    renewal.cancel();
    site.storage().delete(ticket);
  }

  private void acquire() throws IOException {
    try {
      write();
    } catch (FileNotFoundException | org.apache.hadoop.security.AccessControlException readOnly) {
      ticket = new Path(site.path(), ticket.getName());
      write();
    }
    while (isContested()) {
      site.storage().delete(ticket);
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(1, 10 + millis / 50) * 1_000_000);
      write();
    }
    renewal.schedule(
        new TimerTask() {
          @Override
          public void run() {
            try {
              write();
            } catch (IOException failing) {
              // The moves themselves report a storage that fails.
              cancel();
            }
          }
        },
        millis / 4,
        millis / 4);
  }

  private synchronized void write() throws IOException {
    if (!closed) {
      site.storage().write(ticket, new byte[0]);
    }
  }

  private boolean isContested() throws IOException {
    granted = site.storage().status(ticket).getModificationTime();
    boolean contested = false;
    for (FileStatus other : site.hidden(home(), OutputPaths.LOCK)) {
      if (isStale(other)) {
        site.storage().delete(other.getPath());
      } else {
        contested |= !other.getPath().getName().equals(ticket.getName());
      }
    }
    return contested;
  }
}
