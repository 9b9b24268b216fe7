package dev.edgewise.jobs.options;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigSyntax;
import com.typesafe.config.ConfigValue;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.storage.Encoding;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads a job file and those that it includes, in any encoding that a table may have, and within
 * limits.
 */
public final class JobText {
  private static final int MOST_BYTES = 16 << 20;
  private static final int MOST_FILES = 100;
  private static final int MOST_DEPTH = 32;

  private static final Pattern TOKEN =
      Pattern.compile("\"\"\"(?s:.*?)\"\"\"|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|(?:#|//).*|[{}\\[\\]]");
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{\\??\"?([^}.\"]*)");

  private final Map<String, Double> lengths = new HashMap<>();
  private long bytes;
  private int files;

  private final File top;
  private final Config written;

  JobText(File file) {
    top = file;
    written = shallow(() -> parse(file, 0));
  }

  /** Its top-level keys. */
  public Set<String> keys() {
    return written.root().keySet();
  }

  /** The top-level keys or variables that its substitutions name. */
  public Set<String> references() {
    return shallow(
        () ->
            REFERENCE
                .matcher(written.root().render(ConfigRenderOptions.concise()))
                .results()
                .map(found -> found.group(1))
                .collect(Collectors.toSet()));
  }

  /** With its substitutions made. The variables win over its own keys. */
  Config resolved(Map<String, String> variables) {
    return shallow(
        () -> {
          Config config = ConfigFactory.parseMap(variables).withFallback(written);
          for (String key : config.root().keySet()) {
            check(
                top,
                length(config.root(), key) <= MOST_BYTES,
                "has substitutions that expand to over " + (MOST_BYTES >> 20) + " MiB");
          }
          return config.resolve();
        });
  }

  /** Dotted keys and chains of substitutions nest without brackets. */
  private <T> T shallow(Supplier<T> work) {
    try {
      return work.get();
    } catch (StackOverflowError e) {
      throw new Refusal(
          "the job file " + top + " is nested too deeply. Its keys should be plain options.", e);
    }
  }

  private Config parse(File file, int depth) {
    bytes += file.length();
    check(file, bytes <= MOST_BYTES, "brings the text to over " + (MOST_BYTES >> 20) + " MiB");
    check(
        file,
        depth <= MOST_DEPTH && ++files <= MOST_FILES,
        "is included over "
            + MOST_DEPTH
            + " deep, as in a cycle, or after "
            + MOST_FILES
            + " others");
    String text = decoded(file);
    int open = 0;
    for (Matcher token = TOKEN.matcher(text); token.find(); ) {
      char first = text.charAt(token.start());
      open += first == '{' || first == '[' ? 1 : first == '}' || first == ']' ? -1 : 0;
      check(file, open <= MOST_DEPTH, "is nested over " + MOST_DEPTH + " deep");
    }
    ConfigSyntax syntax =
        file.getName().endsWith(".properties") ? ConfigSyntax.PROPERTIES : ConfigSyntax.CONF;
    return ConfigFactory.parseString(
        text,
        ConfigParseOptions.defaults()
            .setSyntax(syntax)
            .setOriginDescription(file.getPath())
            .setIncluder(new Includer(file, depth + 1)));
  }

  private static String decoded(File file) {
    try {
      byte[] stored = Files.readAllBytes(file.toPath());
      Encoding encoding = Encoding.of(stored, null);
      return new String(
              stored, encoding.mark(), stored.length - encoding.mark(), encoding.charset())
          .replaceAll("\r\n?", "\n");
    } catch (IOException e) {
      throw new Refusal("the job file " + file + " cannot be opened. Check its permissions.", e);
    }
  }

  /** About how long a value is once resolved. A line that names its own key twice doubles it. */
  private double length(ConfigObject root, String key) {
    ConfigValue value = root.get(key);
    if (value != null && lengths.putIfAbsent(key, 0.0) == null) {
      double length = 0;
      double copies = 1;
      for (String line :
          value.render(ConfigRenderOptions.concise().setFormatted(true)).lines().toList()) {
        List<String> named =
            REFERENCE.matcher(line).results().map(found -> found.group(1)).toList();
        copies *= Math.max(1, Collections.frequency(named, key));
        length += line.length() + named.stream().mapToDouble(other -> length(root, other)).sum();
      }
      lengths.put(key, length * copies);
    }
    return lengths.getOrDefault(key, 0.0);
  }

  private static void check(File file, boolean within, String excess) {
    if (!within) {
      throw new Refusal(
          "the job file "
              + file
              + " "
              + excess
              + ", which is the limit. It should hold a line per option.");
    }
  }

  /** Includes local files, and nothing else. */
  private final class Includer
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    private final File including;
    private final int depth;

    Includer(File including, int depth) {
      this.including = including;
      this.depth = depth;
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String what) {
      if (what.matches("(?s)\\s*[A-Za-z][A-Za-z0-9+.-]+:.*")) {
        throw refusal(what);
      }
      return read(
          new File(what).isAbsolute() ? new File(what) : new File(including.getParentFile(), what),
          false);
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File what) {
      return read(what, context.parseOptions().getAllowMissing());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
      throw refusal(what.toString());
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String what) {
      return ConfigFactory.parseResourcesAnySyntax(what, context.parseOptions()).root();
    }

    /** HOCON lets a name stand for the files of all three syntaxes. */
    private ConfigObject read(File file, boolean optional) {
      List<File> found =
          Stream.of("", ".conf", ".json", ".properties")
              .map(ending -> new File(file + ending))
              .filter(File::isFile)
              .toList();
      if (found.isEmpty() && !optional) {
        throw new Refusal(
            "the job file cannot be read: "
                + including
                + " includes "
                + file
                + ", which is not there.");
      }
      return found.stream()
          .map(one -> parse(one, depth))
          .reduce(Config::withFallback)
          .orElse(ConfigFactory.empty())
          .root();
    }

    private Refusal refusal(String url) {
      return new Refusal(
          "a job file cannot include the URL "
              + Words.quote(url)
              + ". Include a file beside it instead.");
    }
  }
}
