package dev.edgewise.jobs.options;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Reads options from a HOCON file, whose keys are their names. */
public final class JobFile {
  /** The option that names such a file, and so is none of its keys. */
  public static final String CONFIG = "config";

  private JobFile() {}

  /** Some layers of options, followed by those of the job file that the first names. */
  public static OptionValues beneath(OptionSchema schema, List<Map<String, List<String>>> layers) {
    List<Map<String, List<String>>> all = new ArrayList<>(layers);
    for (String path : layers.get(0).getOrDefault(CONFIG, List.of())) {
      all.add(options(resolve(parse(path), Map.of()), schema));
    }
    return OptionValues.parse(schema, all);
  }

  public static JobText parse(String path) {
    File file = new File(path);
    if (!file.isFile()) {
      throw new Refusal("there is no job file " + path + ". It must be on the driver's own disk.");
    }
    try {
      return new JobText(file);
    } catch (ConfigException e) {
      throw unreadable(e);
    }
  }

  public static Config resolve(JobText text, Map<String, String> variables) {
    try {
      return text.resolved(variables);
    } catch (ConfigException e) {
      throw unreadable(e);
    }
  }

  /** The texts that some keys stand for, by option. */
  public static Map<String, List<String>> options(Config config, OptionSchema schema) {
    try {
      Map<String, List<String>> texts = new LinkedHashMap<>();
      for (Map.Entry<String, ConfigValue> entry : new TreeMap<>(config.root()).entrySet()) {
        OptionInfo option = option(entry, schema);
        if (texts.containsKey(option.name())) {
          throw new Refusal(
              entry.getValue().origin().description()
                  + ": "
                  + Words.quote(entry.getKey())
                  + " sets "
                  + option.flag()
                  + " a second time, in another spelling. Keep one.");
        }
        if (entry.getValue().valueType() != ConfigValueType.NULL) {
          texts.put(option.name(), values(config, entry, option));
        }
      }
      return texts;
    } catch (ConfigException e) {
      throw unreadable(e);
    }
  }

  private static Refusal unreadable(ConfigException e) {
    return new Refusal(
        "the job file cannot be read: "
            + String.valueOf(e.getMessage())
                .replaceAll("java[\\w.]*Exception: (resource not found on classpath.*)?", "")
                .replaceFirst(": $", " is not there."),
        e);
  }

  private static OptionInfo option(Map.Entry<String, ConfigValue> entry, OptionSchema schema) {
    List<String> keys =
        schema.all().stream().map(OptionInfo::name).filter(name -> !name.equals(CONFIG)).toList();
    String key =
        entry
            .getKey()
            .strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^--", "")
            .replaceAll("[_ ]", "-");
    if (!keys.contains(key)) {
      throw new Refusal(
          entry.getValue().origin().description()
              + ": "
              + Words.quote(entry.getKey())
              + " is not an option of '"
              + schema.command()
              + "'."
              + Words.suggestion(entry.getKey(), keys));
    }
    return schema.option(key);
  }

  private static List<String> values(
      Config config, Map.Entry<String, ConfigValue> entry, OptionInfo option) {
    String key = ConfigUtil.joinPath(entry.getKey());
    if (option.list() && entry.getValue().valueType() == ConfigValueType.LIST) {
      return config.getStringList(key).stream().map(OptionInfo::escape).toList();
    }
    return List.of(config.getString(key));
  }
}
