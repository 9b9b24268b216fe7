package dev.edgewise.jobs.source.arrow;

import com.github.luben.zstd.ZstdInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.compression.AbstractCompressionCodec;
import org.apache.arrow.vector.compression.CompressionCodec;
import org.apache.arrow.vector.compression.CompressionUtil;
import org.apache.arrow.vector.compression.NoCompressionCodec;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorInputStream;

/** Expands Arrow's buffers. Spark 3.5 lacks Arrow's own module for this. */
final class ArrowCodec extends AbstractCompressionCodec {
  private final CompressionUtil.CodecType type;

  private ArrowCodec(CompressionUtil.CodecType type) {
    this.type = type;
  }

  /** What a reader asks for its codec. */
  static final class Codecs implements CompressionCodec.Factory {
    @Override
    public CompressionCodec createCodec(CompressionUtil.CodecType type) {
      return type == CompressionUtil.CodecType.NO_COMPRESSION
          ? NoCompressionCodec.INSTANCE
          : new ArrowCodec(type);
    }

    @Override
    public CompressionCodec createCodec(CompressionUtil.CodecType type, int level) {
      return createCodec(type);
    }
  }

  @Override
  public CompressionUtil.CodecType getCodecType() {
    return type;
  }

  /** A buffer begins with its expanded length. */
  @Override
  protected ArrowBuf doDecompress(BufferAllocator allocator, ArrowBuf packed) {
    byte[] stored = new byte[Math.toIntExact(packed.writerIndex() - Long.BYTES)];
    packed.getBytes(Long.BYTES, stored);
    InputStream source = new ByteArrayInputStream(stored);
    try (InputStream in =
        type == CompressionUtil.CodecType.ZSTD
            ? new ZstdInputStream(source)
            : new FramedLZ4CompressorInputStream(source)) {
      byte[] bytes = in.readNBytes(Math.toIntExact(packed.getLong(0)));
      if (bytes.length != packed.getLong(0) || in.read() >= 0) {
        throw new EOFException("a buffer does not have its size");
      }
      ArrowBuf expanded = allocator.buffer(bytes.length);
      expanded.setBytes(0, bytes);
      return expanded.writerIndex(bytes.length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  protected ArrowBuf doCompress(BufferAllocator allocator, ArrowBuf plain) {
    throw new UnsupportedOperationException("Arrow files are only read");
  }
}
