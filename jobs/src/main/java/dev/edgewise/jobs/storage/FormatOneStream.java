package dev.edgewise.jobs.storage;

import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidClassException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Reads a checkpoint's piece of format 1, which is a Java object stream. It admits only lists,
 * arrays of primitives and the classes that a codec reaches, in whatever package those now are.
 */
final class FormatOneStream extends ObjectInputStream {
  private static final String PLAIN = "\\[+[ZBCSIJFD]|java\\.util\\.(ArrayList|CollSer)";

  private final Set<Class<?>> expected;

  FormatOneStream(InputStream in, Codec<?> codec) throws IOException {
    super(in);
    expected = codec.classes();
  }

  /** Java would leave a field that the stream lacks at zero, so the fields must be the same. */
  @Override
  protected Class<?> resolveClass(ObjectStreamClass stored)
      throws IOException, ClassNotFoundException {
    if (stored.getName().matches(PLAIN)) {
      return super.resolveClass(stored);
    }
    for (Class<?> type : expected) {
      if (unqualified(type.getName()).equals(unqualified(stored.getName()))
          && fields(ObjectStreamClass.lookupAny(type), later(type))
              .equals(fields(stored, Set.of()))) {
        return type;
      }
    }
    throw new InvalidClassException(stored.getName(), "no class has this name and these fields");
  }

  private static String unqualified(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  private static Set<String> later(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .filter(field -> field.isAnnotationPresent(Checkpoint.Later.class))
        .map(field -> field.getName())
        .collect(Collectors.toSet());
  }

  private static List<String> fields(ObjectStreamClass type, Set<String> except) {
    return Arrays.stream(type.getFields())
        .filter(field -> !except.contains(field.getName()))
        .map(field -> field.getTypeCode() + field.getName())
        .sorted()
        .toList();
  }
}
