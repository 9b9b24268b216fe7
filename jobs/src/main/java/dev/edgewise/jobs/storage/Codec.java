package dev.edgewise.jobs.storage;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.Serializable;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Stores values of one type: records, by the names of their components, and the numbers, strings,
 * enums, arrays, lists, sets and sealed interfaces in them.
 *
 * <p>Every value starts with a tag for its kind, so a type whose components have changed fails to
 * read, while one that has moved still reads. A type is first examined when a value is stored or
 * read. docs/formats.md gives the layout.
 */
public final class Codec<T> implements Serializable {
  private static final long serialVersionUID = 1;
  private static final char NULL = 'N';

  private final Class<?> type;
  private final Codec<?>[] arguments;
  private transient volatile @Nullable Layout layout;

  /** A class that is stored as a record. It must have a constructor that takes that record. */
  public interface Recordable<R extends Record> {
    R toRecord();
  }

  /** The kinds of values, each with its tag. A primitive has a tag of its own. */
  private enum Kind {
    PRIMITIVE('?'),
    TEXT('T'),
    ENUM('E'),
    BULK('['),
    ARRAY('A'),
    LIST('L'),
    SET('U'),
    RECORD('R'),
    SEALED('V'),
    RECORDABLE('W');

    private final char tag;

    Kind(char tag) {
      this.tag = tag;
    }
  }

  /**
   * What reflection found of a type.
   *
   * @param parts the codecs of a record's components, of a sealed interface's cases, or the one of
   *     the elements
   * @param names those of the components or cases
   */
  private record Layout(
      Kind kind, List<Codec<?>> parts, List<String> names, List<Method> accessors) {
    static Layout of(Kind kind, Codec<?>... parts) {
      return new Layout(kind, List.of(parts), List.of(), List.of());
    }

    Codec<?> only() {
      return parts.get(0);
    }
  }

  private Codec(Class<?> type, Codec<?>... arguments) {
    this.type = type;
    this.arguments = arguments;
  }

  /**
   * The codec of a type. A generic one takes those of its type arguments, as in {@code
   * Codec.<Outcome<Fit>>of(Outcome.class, Codec.of(Fit.class))}.
   */
  public static <T> Codec<T> of(Class<? super T> type, Codec<?>... typeArguments) {
    return new Codec<>(type, typeArguments);
  }

  public Codec<List<T>> list() {
    return new Codec<>(List.class, this);
  }

  @Override
  public String toString() {
    return type.getName() + (arguments.length == 0 ? "" : Arrays.toString(arguments));
  }

  @SuppressWarnings("unchecked") // Type arguments are checked as their values are read.
  T cast(Object value) {
    return (T) type.cast(value);
  }

  /** The classes that a value may be made of. */
  Set<Class<?>> classes() {
    Set<Class<?>> classes = new HashSet<>();
    reach(new HashSet<>(), classes);
    return classes;
  }

  private void reach(Set<String> seen, Set<Class<?>> classes) {
    if (seen.add(toString())) {
      classes.add(type);
      layout().parts.forEach(part -> part.reach(seen, classes));
    }
  }

  void write(DataOutputStream out, @Nullable Object value) throws IOException {
    if (value == null) {
      out.writeByte(NULL);
      return;
    }
    Layout own = layout();
    out.writeByte(tag());
    switch (own.kind) {
      case PRIMITIVE -> Primitives.writeOne(out, value);
      case TEXT -> writeText(out, (String) value);
      case ENUM -> writeText(out, ((Enum<?>) value).name());
      case BULK -> {
        out.writeByte(own.only().tag());
        out.writeInt(Array.getLength(value));
        Primitives.write(out, value);
      }
      case ARRAY, LIST, SET -> {
        Object[] items = value instanceof Collection<?> all ? all.toArray() : (Object[]) value;
        out.writeInt(items.length);
        for (Object item : items) {
          own.only().write(out, item);
        }
      }
      case RECORD -> writeRecord(out, value, own);
      case SEALED -> {
        int which = 0;
        while (!own.parts.get(which).type.isInstance(value)) {
          which++;
        }
        writeText(out, own.names.get(which));
        own.parts.get(which).write(out, value);
      }
      case RECORDABLE -> own.only().write(out, ((Recordable<?>) value).toRecord());
    }
  }

  private static void writeRecord(DataOutputStream out, Object value, Layout own)
      throws IOException {
    out.writeInt(own.parts.size());
    for (int k = 0; k < own.parts.size(); k++) {
      writeText(out, own.names.get(k));
      try {
        own.parts.get(k).write(out, own.accessors.get(k).invoke(value));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  /** Throws if what was stored does not fit the type as it is now. */
  @Nullable Object read(DataInputStream in) throws IOException {
    int tag = in.readUnsignedByte();
    if (tag == NULL && !type.isPrimitive()) {
      return null;
    }
    check(tag == tag());
    Layout own = layout();
    return switch (own.kind) {
      case PRIMITIVE -> Array.get(Primitives.read(in, Primitives.unboxed(type), 1), 0);
      case TEXT -> readText(in);
      case ENUM -> type.getEnumConstants()[readName(in, own)];
      case BULK -> {
        check(in.readUnsignedByte() == own.only().tag());
        yield Primitives.read(in, own.only().type, in.readInt());
      }
      case ARRAY -> readItems(in, own).toArray((Object[]) Array.newInstance(own.only().type, 0));
      case LIST -> readItems(in, own);
      case SET -> new LinkedHashSet<>(readItems(in, own));
      case RECORD -> readRecord(in, own);
      case SEALED -> own.parts.get(readName(in, own)).read(in);
      case RECORDABLE -> construct(own, new Object[] {own.only().read(in)});
    };
  }

  private static List<@Nullable Object> readItems(DataInputStream in, Layout own)
      throws IOException {
    List<@Nullable Object> items = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      items.add(own.only().read(in));
    }
    return items;
  }

  private Object readRecord(DataInputStream in, Layout own) throws IOException {
    Object[] components = new Object[own.parts.size()];
    int stored = in.readInt();
    check(
        stored == components.length
            || stored
                == components.length
                    - own.accessors.stream()
                        .filter(one -> one.isAnnotationPresent(Checkpoint.Later.class))
                        .count());
    for (int k = 0; k < stored; k++) {
      int which = readName(in, own);
      components[which] = own.parts.get(which).read(in);
    }
    return construct(own, components);
  }

  private Object construct(Layout own, Object[] values) throws IOException {
    try {
      Constructor<?> constructor =
          type.getDeclaredConstructor(
              own.kind == Kind.RECORD
                  ? own.accessors.stream().map(Method::getReturnType).toArray(Class<?>[]::new)
                  : new Class<?>[] {own.only().type});
      constructor.setAccessible(true);
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException e) {
      throw new IOException("cannot make a " + this, e);
    }
  }

  private int readName(DataInputStream in, Layout own) throws IOException {
    int which = own.names.indexOf(readText(in));
    check(which >= 0);
    return which;
  }

  private void check(boolean fits) throws InvalidObjectException {
    if (!fits) {
      throw new InvalidObjectException("what was stored is no " + this);
    }
  }

  static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  static String readText(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }

  private char tag() {
    Kind kind = layout().kind;
    return kind == Kind.PRIMITIVE
        ? Primitives.unboxed(type).descriptorString().charAt(0)
        : kind.tag;
  }

  private Layout layout() {
    Layout known = layout;
    if (known == null) {
      known = examine();
      layout = known;
    }
    return known;
  }

  private Layout examine() {
    if (type.isArray()) {
      Class<?> element = type.getComponentType();
      return Layout.of(
          element.isPrimitive() ? Kind.BULK : Kind.ARRAY, new Codec<>(element, arguments));
    } else if (type.getTypeParameters().length != arguments.length) {
      throw new IllegalArgumentException(this + " needs a codec for each type argument");
    } else if (Primitives.unboxed(type).isPrimitive()) {
      return Layout.of(Kind.PRIMITIVE);
    } else if (type == String.class) {
      return Layout.of(Kind.TEXT);
    } else if (type == List.class || type == Set.class) {
      return Layout.of(type == List.class ? Kind.LIST : Kind.SET, arguments);
    } else if (type.isEnum()) {
      List<String> names =
          Arrays.stream(type.getEnumConstants()).map(one -> ((Enum<?>) one).name()).toList();
      return new Layout(Kind.ENUM, List.of(), names, List.of());
    } else if (type.isRecord()) {
      List<RecordComponent> components = List.of(type.getRecordComponents());
      List<Method> accessors = components.stream().map(RecordComponent::getAccessor).toList();
      accessors.forEach(accessor -> accessor.setAccessible(true));
      return new Layout(
          Kind.RECORD,
          components.stream().<Codec<?>>map(one -> resolve(one.getGenericType())).toList(),
          components.stream().map(RecordComponent::getName).toList(),
          accessors);
    } else if (type.isSealed()) {
      List<Class<?>> cases = List.of(type.getPermittedSubclasses());
      return new Layout(
          Kind.SEALED,
          cases.stream().<Codec<?>>map(one -> new Codec<>(one, arguments)).toList(),
          cases.stream().map(one -> one.getSimpleName().toLowerCase(Locale.ROOT)).toList(),
          List.of());
    }
    for (Type face : type.getGenericInterfaces()) {
      if (face instanceof ParameterizedType generic && generic.getRawType() == Recordable.class) {
        return Layout.of(Kind.RECORDABLE, resolve(generic.getActualTypeArguments()[0]));
      }
    }
    throw new IllegalArgumentException("a checkpoint cannot store a " + this);
  }

  /** The codec of a type that this one mentions. An array has the arguments of its elements. */
  private Codec<?> resolve(Type mentioned) {
    if (mentioned instanceof Class<?> plain) {
      return new Codec<>(plain);
    } else if (mentioned instanceof ParameterizedType generic) {
      return new Codec<>(
          (Class<?>) generic.getRawType(),
          Arrays.stream(generic.getActualTypeArguments())
              .map(this::resolve)
              .toArray(Codec<?>[]::new));
    } else if (mentioned instanceof GenericArrayType array) {
      Codec<?> element = resolve(array.getGenericComponentType());
      return new Codec<>(element.type.arrayType(), element.arguments);
    }
    int parameter = List.<Type>of(type.getTypeParameters()).indexOf(mentioned);
    if (parameter < 0) {
      throw new IllegalArgumentException("a checkpoint cannot store a " + mentioned);
    }
    return arguments[parameter];
  }
}
