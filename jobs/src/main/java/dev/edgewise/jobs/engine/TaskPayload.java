package dev.edgewise.jobs.engine;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A value on its way between driver and tasks.
 *
 * <p>It always travels by Java serialisation, since the Kryo that many clusters are set to use
 * cannot write records. In local mode it does not travel: only a key is serialised, and the value
 * waits in this JVM.
 */
@DefaultSerializer(JavaSerializer.class)
final class TaskPayload<T> implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Map<Key, Object> WAITING = new ConcurrentHashMap<>();
  private static final AtomicLong SERIAL = new AtomicLong();

  @SuppressWarnings("serial") // Callers pass serialisable values, lists among them.
  private final Object content;

  private record Key(long owner, long serial) implements Serializable {}

  /** How the payloads of one engine are packed. */
  record Route(boolean local, long owner) implements Serializable {
    static final Route SERIALISED = new Route(false, 0);

    static Route open(boolean local) {
      return new Route(local, SERIAL.incrementAndGet());
    }

    <T> TaskPayload<T> pack(T value) {
      if (!local) {
        return new TaskPayload<>(value);
      }
      Key key = new Key(owner, SERIAL.incrementAndGet());
      WAITING.put(key, value);
      return new TaskPayload<>(key);
    }

    /** Drops what is still waiting. */
    void close() {
      WAITING.keySet().removeIf(key -> key.owner() == owner);
    }
  }

  /** A payload that holds its value itself. */
  static <T> TaskPayload<T> of(T value) {
    return new TaskPayload<>(value);
  }

  private TaskPayload(Object content) {
    this.content = content;
  }

  @SuppressWarnings("unchecked") // Only pack makes payloads, from a T.
  T open() {
    return (T) (content instanceof Key ? Objects.requireNonNull(WAITING.get(content)) : content);
  }

  /** Opens the payload for the last time. */
  T take() {
    T value = open();
    if (content instanceof Key) {
      WAITING.remove(content);
    }
    return value;
  }
}
