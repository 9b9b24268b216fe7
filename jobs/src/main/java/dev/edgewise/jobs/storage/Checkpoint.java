package dev.edgewise.jobs.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.solving.Milestones;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Finished pieces of a long run, a file each, which driver and tasks write alike. A piece that is
 * damaged or absent, or whose type has changed, is computed again. docs/formats.md gives the
 * format.
 *
 * <p>A piece's key is the path of the names of its scopes and its own. Format 1 numbered fits
 * instead. Its pieces are still read and never overwritten, since no key of theirs is such a path.
 */
public final class Checkpoint implements Milestones {
  private static final long serialVersionUID = 2;
  private static final int VERSION = 2;
  private static final String INDEX = "checkpoint.json";
  private static final String SUFFIX = ".piece";

  /** The letters EWC2, with which a piece begins. */
  private static final int MAGIC = 0x45574332;

  /** What precedes the key of unfinished work. */
  private static final String STATE = "state:";

  /** A piece is worth a file if it took this share of the time after which saving begins. */
  private static final double WORTHWHILE = 0.01;

  private final @Nullable Store store;
  private final String scope;

  /** What format 1 called this scope, if it had it. */
  private final @Nullable String numberedScope;

  private final AtomicInteger fits = new AtomicInteger();
  private final transient Usage usage;

  /** Marks a record's component that earlier pieces lack, and in which it is null. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.FIELD, ElementType.METHOD})
  public @interface Later {}

  private record Store(
      Storage storage,
      String folder,
      Map<String, String> facts,
      Set<String> saved,
      long begun,
      double millis)
      implements Serializable {}

  /**
   * What this JVM has seen of the keys. A task that was sent a checkpoint begins anew.
   *
   * @param claims the code that uses each key
   * @param offered when each state was first offered or last saved
   */
  private record Usage(Map<String, Object> claims, Map<String, Long> offered) {
    Usage() {
      this(new ConcurrentHashMap<>(), new ConcurrentHashMap<>());
    }
  }

  private Checkpoint(
      @Nullable Store store, String scope, @Nullable String numberedScope, Usage usage) {
    this.store = store;
    this.scope = scope;
    this.numberedScope = numberedScope;
    this.usage = usage;
  }

  private Object readResolve() {
    return new Checkpoint(store, scope, numberedScope, new Usage());
  }

  /** One that keeps nothing. */
  public static Checkpoint none() {
    return new Checkpoint(null, "", null, new Usage());
  }

  /** Nothing is written until the run has lasted so many seconds. */
  public static Checkpoint open(
      Storage storage, Path folder, Map<String, String> facts, boolean resume, double seconds)
      throws IOException {
    Set<String> saved =
        !resume || facts(storage, folder).isEmpty()
            ? Set.of()
            : storage.names(folder).stream()
                .filter(name -> name.endsWith(SUFFIX))
                .collect(Collectors.toSet());
    long now = System.currentTimeMillis();
    Store store =
        new Store(storage, folder.toString(), new TreeMap<>(facts), saved, now, 1000 * seconds);
    return new Checkpoint(store, "", "", new Usage());
  }

  /**
   * What the run that left a checkpoint depended on; nothing if there is none. A newer format is
   * refused.
   */
  public static Map<String, String> facts(Storage storage, Path folder) throws IOException {
    Map<String, String> facts = new TreeMap<>();
    if (storage.holds(folder, INDEX)) {
      JsonNode index = new ObjectMapper().readTree(storage.readAll(new Path(folder, INDEX)));
      Manifest.checkVersion(folder, index.path("format_version").asInt(), VERSION);
      index
          .path("run")
          .fieldNames()
          .forEachRemaining(key -> facts.put(key, index.path("run").path(key).asText()));
    }
    return facts;
  }

  /** How many pieces an earlier run left. */
  public int saved() {
    return store == null ? 0 : store.saved.size();
  }

  /** A scope that format 1 never had, so that nothing in it is looked up there. */
  @Override
  public Checkpoint within(String part) {
    return store == null ? this : new Checkpoint(store, key(part), null, usage);
  }

  /**
   * The scope of one fit, which no other of this scope may be named like. Format 1 knew a fit by
   * its place in the order of these calls.
   */
  public Checkpoint fit(String name) {
    if (store == null) {
      return this;
    }
    claim("fit:" + key(name), new Object());
    String numbered =
        numberedScope == null ? null : numberedScope + "fit " + fits.getAndIncrement() + ": ";
    return new Checkpoint(store, key(name), numbered, usage);
  }

  @Override
  public <T extends Record> T recall(String name, Class<T> type, Supplier<T> work) {
    return recall(name, Codec.<T>of(type), work);
  }

  /**
   * A saved piece, or else the work's result. The name must tell all that differs between pieces of
   * one scope. The same code may ask for it again, as a repeated task does, but no other.
   */
  public <T> T recall(String name, Codec<T> codec, Supplier<T> work) {
    if (store == null) {
      return work.get();
    }
    String key = key(name);
    claim(key, work.getClass());
    T found = read(store, key, codec, false);
    if (found == null && numberedScope != null) {
      found = read(store, numberedScope + name, codec, true);
    }
    if (found != null) {
      return found;
    }
    long start = System.currentTimeMillis();
    T value = work.get();
    long end = System.currentTimeMillis();
    if (store.millis == 0
        || (end - store.begun >= store.millis && end - start >= WORTHWHILE * store.millis)) {
      save(store, key, codec, value);
    }
    return value;
  }

  /** Saves the state each time that the work has gone on for the checkpoint's seconds. */
  @Override
  public <T extends Record> void offer(String name, Class<T> type, Supplier<T> state) {
    if (store == null) {
      return;
    }
    String key = STATE + key(name);
    long now = System.currentTimeMillis();
    if (store.millis == 0
        || now - usage.offered.computeIfAbsent(key, first -> now) >= store.millis) {
      save(store, key, Codec.<T>of(type), state.get());
      usage.offered.put(key, System.currentTimeMillis());
    }
  }

  @Override
  public <T extends Record> Optional<T> latest(String name, Class<T> type) {
    return Optional.ofNullable(
        store == null ? null : read(store, STATE + key(name), Codec.<T>of(type), false));
  }

  private String key(String name) {
    return scope + "/" + name.replace("\\", "\\\\").replace("/", "\\/");
  }

  private void claim(String key, Object user) {
    if (!usage.claims.computeIfAbsent(key, first -> user).equals(user)) {
      throw new IllegalStateException("two pieces of work have the checkpoint key " + key);
    }
  }

  private static <T> @Nullable T read(Store store, String key, Codec<T> codec, boolean formatOne) {
    String name = Checksum.of(key) + SUFFIX;
    if (!store.saved.contains(name)) {
      return null;
    }
    Path file = new Path(store.folder, name);
    try (DataInputStream in = store.storage.open(file)) {
      // An object stream puts two bytes of its own before the checksum.
      if (!isIntact(store.storage, file, formatOne ? 2 : 0)) {
        return null;
      }
      Object value;
      if (formatOne) {
        ObjectInputStream objects = new FormatOneStream(in, codec);
        value = objects.readUTF().equals(key) ? objects.readObject() : null;
      } else {
        value = in.readInt() == MAGIC && Codec.readText(in).equals(key) ? codec.read(in) : null;
      }
      return value == null ? null : codec.cast(value);
    } catch (IOException | ClassNotFoundException | RuntimeException damaged) {
      return null;
    }
  }

  /** This comes before decoding, where a damaged length could exhaust the memory. */
  private static boolean isIntact(Storage storage, Path file, int gap) throws IOException {
    try (DataInputStream in = storage.open(file)) {
      CRC32 checksum = new CRC32();
      InputStream checked = new CheckedInputStream(in, checksum);
      checked.skipNBytes(storage.status(file).getLen() - gap - Long.BYTES);
      in.skipNBytes(gap);
      return in.readLong() == checksum.getValue();
    }
  }

  /** A checkpoint only saves time, so a failure to write one must not end the run. */
  private static <T> boolean save(Store store, String key, Codec<T> codec, T value) {
    Storage storage = store.storage;
    Path file = new Path(store.folder, Checksum.of(key) + SUFFIX);
    Path draft = new Path(store.folder, UUID.randomUUID().toString());
    try {
      try {
        if (!storage.exists(new Path(store.folder, INDEX))) {
          saveIndex(store, draft);
        }
        CRC32 checksum = new CRC32();
        try (DataOutputStream out =
            new DataOutputStream(
                new BufferedOutputStream(
                    new CheckedOutputStream(storage.create(draft), checksum)))) {
          out.writeInt(MAGIC);
          Codec.writeText(out, key);
          codec.write(out, value);
          out.flush();
          out.writeLong(checksum.getValue());
        }
        // Only a local rename replaces a file, and then no moment is without one.
        if (!Storage.isLocal(file)) {
          storage.delete(file);
        }
        return storage.rename(draft, file);
      } finally {
        storage.delete(draft);
      }
    } catch (IOException | org.apache.hadoop.fs.FSError unwritable) {
      return false;
    }
  }

  /** Another task may be doing the same. */
  private static void saveIndex(Store store, Path draft) throws IOException {
    Path index = new Path(store.folder, INDEX);
    store.storage.write(
        draft, Manifest.json(new TreeMap<>(Map.of("format_version", VERSION, "run", store.facts))));
    try {
      store.storage.rename(draft, index);
    } catch (IOException e) {
      if (!store.storage.exists(index)) {
        throw e;
      }
    }
  }
}
