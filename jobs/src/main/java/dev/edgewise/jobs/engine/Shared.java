package dev.edgewise.jobs.engine;

import java.io.Serializable;
import org.apache.spark.broadcast.Broadcast;

/**
 * A read-only value that reaches each executor once. The driver closes it when its tasks are done.
 */
public final class Shared<T> implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1;

  private final Broadcast<Parcel<T>> broadcast;

  Shared(Broadcast<Parcel<T>> broadcast) {
    this.broadcast = broadcast;
  }

  public T get() {
    return broadcast.value().open();
  }

  @Override
  public void close() {
    broadcast.value().take();
    broadcast.destroy();
  }
}
