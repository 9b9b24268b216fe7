package dev.edgewise.jobs.storage;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;

/** Writes and reads arrays of primitives in bulk, big-endian. */
final class Primitives {
  private static final int CHUNK = 1 << 13;

  private Primitives() {}

  /** The primitive of a box, and any other type itself. */
  static Class<?> unboxed(Class<?> type) {
    return MethodType.methodType(type).unwrap().returnType();
  }

  static void writeOne(DataOutputStream out, Object box) throws IOException {
    Object array = Array.newInstance(unboxed(box.getClass()), 1);
    Array.set(array, 0, box);
    write(out, array);
  }

  static void write(DataOutputStream out, Object array) throws IOException {
    int length = Array.getLength(array);
    int width = width(array.getClass().getComponentType());
    byte[] chunk = new byte[width * Math.min(CHUNK, length)];
    ByteBuffer bytes = ByteBuffer.wrap(chunk);
    for (int at = 0; at < length; at += CHUNK) {
      int count = Math.min(CHUNK, length - at);
      if (array instanceof double[] doubles) {
        bytes.asDoubleBuffer().put(doubles, at, count);
      } else if (array instanceof float[] floats) {
        bytes.asFloatBuffer().put(floats, at, count);
      } else if (array instanceof long[] longs) {
        bytes.asLongBuffer().put(longs, at, count);
      } else if (array instanceof int[] ints) {
        bytes.asIntBuffer().put(ints, at, count);
      } else if (array instanceof short[] shorts) {
        bytes.asShortBuffer().put(shorts, at, count);
      } else if (array instanceof char[] chars) {
        bytes.asCharBuffer().put(chars, at, count);
      } else if (array instanceof boolean[] flags) {
        for (int k = 0; k < count; k++) {
          bytes.put(k, (byte) (flags[at + k] ? 1 : 0));
        }
      } else {
        bytes.put(0, (byte[]) array, at, count);
      }
      out.write(chunk, 0, width * count);
    }
  }

  static Object read(DataInputStream in, Class<?> element, int length) throws IOException {
    Object array = Array.newInstance(element, length);
    int width = width(element);
    byte[] chunk = new byte[width * Math.min(CHUNK, length)];
    ByteBuffer bytes = ByteBuffer.wrap(chunk);
    for (int at = 0; at < length; at += CHUNK) {
      int count = Math.min(CHUNK, length - at);
      in.readFully(chunk, 0, width * count);
      if (array instanceof double[] doubles) {
        bytes.asDoubleBuffer().get(doubles, at, count);
      } else if (array instanceof float[] floats) {
        bytes.asFloatBuffer().get(floats, at, count);
      } else if (array instanceof long[] longs) {
        bytes.asLongBuffer().get(longs, at, count);
      } else if (array instanceof int[] ints) {
        bytes.asIntBuffer().get(ints, at, count);
      } else if (array instanceof short[] shorts) {
        bytes.asShortBuffer().get(shorts, at, count);
      } else if (array instanceof char[] chars) {
        bytes.asCharBuffer().get(chars, at, count);
      } else if (array instanceof boolean[] flags) {
        for (int k = 0; k < count; k++) {
          flags[at + k] = chunk[k] != 0;
        }
      } else {
        bytes.get(0, (byte[]) array, at, count);
      }
    }
    return array;
  }

  private static int width(Class<?> primitive) {
    return switch (primitive.getName()) {
      case "double", "long" -> Long.BYTES;
      case "float", "int" -> Integer.BYTES;
      case "short", "char" -> Short.BYTES;
      default -> 1;
    };
  }
}
