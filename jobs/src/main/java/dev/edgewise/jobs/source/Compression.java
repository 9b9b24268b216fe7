package dev.edgewise.jobs.source;

import com.github.luben.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.tukaani.xz.XZInputStream;

/** How a file is packed, which its first bytes tell. */
public enum Compression {
  NONE(""),
  GZIP("\037\213"),
  BZIP2("BZh[1-9]1AY"),
  XZ("\3757zXZ"),
  ZSTD("\\(\265/\375|P\\*M\030"),
  ZIP("PK\3\4");

  /** The strongest preset of xz needs 65 MiB. */
  private static final int XZ_KIBIBYTES = 256 << 10;

  private final String signature;

  Compression(String signature) {
    this.signature = signature;
  }

  static Compression of(String head) {
    return Arrays.stream(values())
        .filter(one -> one != NONE && head.matches("(?s)(" + one.signature + ").*"))
        .findFirst()
        .orElse(NONE);
  }

  /** The bytes that a stream holds. An archive is opened by {@link ZipArchive}. */
  InputStream expand(InputStream stored) throws IOException {
    return switch (this) {
      case GZIP -> new GZIPInputStream(stored, 1 << 16);
      case BZIP2 -> new BZip2CompressorInputStream(new BufferedInputStream(stored), true);
      case XZ -> new XZInputStream(stored, XZ_KIBIBYTES);
      case ZSTD -> new ZstdInputStream(stored);
      case NONE, ZIP -> stored;
    };
  }
}
