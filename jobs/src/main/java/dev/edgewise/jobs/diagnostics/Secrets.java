package dev.edgewise.jobs.diagnostics;

import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Keeps credentials out of whatever is printed or stored. */
public final class Secrets {
  private static final String HIDDEN = "***";

  /** A user with a password, which may have a slash, but is not a port with a path after it. */
  private static final Pattern USER =
      Pattern.compile("(?<=://)[^\\s/:@\"]*+:(?!\\d*/)[^\\s\"@]*+(?:@[^\\s\"@/]*+(?=@))*+(?=@)");

  private static final Pattern SIGNED =
      Pattern.compile(
          "(?i)([?&;][\\w-]{0,40}(?:sig|signature|token|key|secret|password|pwd|credential|delegation)=)[^\\s&;\"'\\\\]+");

  private static final Pattern SETTING =
      Pattern.compile(
          "(?i)spark\\..*(secret|password|token|(access|account|private)[._]?key)(?!.*\\.(enabled|provider|type|class|path)$).*");

  /** Anything shorter would be found by chance in numbers and words. */
  private static final int SHORTEST_SECRET = 8;

  private static final Pattern KEY =
      Pattern.compile(
          "(?i).*(secret|pass(word|wd|phrase)?\\b|pwd|token|credential|auth|sas\\b|(api|access|account|private)[-._]?key).*");

  /** Oracle's user and password, which no slashes come before. */
  private static final Pattern ORACLE =
      Pattern.compile("(?<=jdbc:oracle:(?:thin|oci):)[^\\s@]+(?=@)");

  /**
   * The secret values of the sources' options in this process, which a driver's message may repeat.
   */
  private static final Set<String> GIVEN = ConcurrentHashMap.newKeySet();

  private Secrets() {}

  /**
   * {@code key=value} without the value if that is secret. It is then hidden in all later text too.
   */
  public static String hideSetting(String setting) {
    String[] parts = setting.split("=", 2);
    if (parts.length < 2 || !KEY.matcher(parts[0]).matches()) {
      return hide(setting);
    }
    if (parts[1].length() >= SHORTEST_SECRET) {
      GIVEN.add(parts[1]);
    }
    return parts[0] + "=" + HIDDEN;
  }

  /**
   * Text without the credentials of its URLs, and without the values of Spark's secret settings.
   */
  public static String hide(String text) {
    String hidden = text;
    for (String value : GIVEN) {
      hidden = hidden.replace(value, HIDDEN);
    }
    hidden = hidden.contains("jdbc:oracle") ? ORACLE.matcher(hidden).replaceAll(HIDDEN) : hidden;
    Properties settings = System.getProperties();
    for (String name : settings.stringPropertyNames()) {
      String value = settings.getProperty(name, "");
      if (value.length() >= SHORTEST_SECRET
          && hidden.contains(value)
          && SETTING.matcher(name).matches()) {
        hidden = hidden.replace(value, HIDDEN);
      }
    }
    return hidden.contains(":/") || hidden.contains("jdbc:")
        ? SIGNED.matcher(USER.matcher(hidden).replaceAll(HIDDEN)).replaceAll("$1" + HIDDEN)
        : hidden;
  }
}
