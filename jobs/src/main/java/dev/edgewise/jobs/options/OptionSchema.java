package dev.edgewise.jobs.options;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The options of one command, read from its records. */
public final class OptionSchema {
  private final String command;
  private final Map<String, OptionInfo> options = new LinkedHashMap<>();
  private final Set<Class<?>> groups = new HashSet<>();

  /**
   * The options of some records, in their order. A group that comes twice counts once.
   *
   * @param command as it is typed, such as {@code edgewise learn glasso}
   * @param idle records whose options are accepted to no effect, unless the others declare them
   */
  public OptionSchema(
      String command, List<Class<? extends Record>> records, List<Class<? extends Record>> idle) {
    this.command = command;
    records.forEach(record -> add(record, Map.of(), false));
    idle.forEach(record -> add(record, Map.of(), true));
  }

  /** The names of a record's options. */
  public static List<String> namesIn(Class<? extends Record> record) {
    return new OptionSchema("", List.of(record), List.of())
        .listed().stream().map(OptionInfo::name).toList();
  }

  public String command() {
    return command;
  }

  public Collection<OptionInfo> all() {
    return Collections.unmodifiableCollection(options.values());
  }

  /** Those that have an effect. */
  public List<OptionInfo> listed() {
    return options.values().stream().filter(option -> !option.hidden()).toList();
  }

  public boolean has(Class<? extends Record> group) {
    return groups.contains(group);
  }

  public boolean has(String name) {
    return options.containsKey(name);
  }

  /** The option of a name without dashes. An unknown one is refused, with the nearest. */
  public OptionInfo option(String name) {
    OptionInfo option = options.get(name);
    if (option == null) {
      throw unknown("--" + name);
    }
    return option;
  }

  /** The refusal of a word that is none of the flags. */
  public Refusal unknown(String word) {
    return new Refusal(
        Words.quote(word)
            + " is not an option of '"
            + command
            + "'."
            + Words.suggestion(word, options.values().stream().map(OptionInfo::flag).toList())
            + " See '"
            + command
            + " --help'.");
  }

  private void add(Class<?> record, Map<String, String> defaults, boolean hidden) {
    if (!groups.add(record)) {
      return;
    }
    for (RecordComponent component : record.getRecordComponents()) {
      Group group = component.getAnnotation(Group.class);
      if (group == null) {
        OptionInfo option = OptionInfo.of(component, defaults, hidden);
        if (options.put(option.name(), option) != null) {
          throw new IllegalStateException(command + " declares " + option.flag() + " twice");
        }
      } else {
        Map<String, String> own = new HashMap<>();
        Arrays.stream(group.defaults())
            .map(entry -> entry.split("=", 2))
            .forEach(entry -> own.put(entry[0], entry[1]));
        own.putAll(defaults);
        add(component.getType(), own, hidden);
      }
    }
  }
}
