package dev.edgewise.jobs.options;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.diagnostics.Words;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values of a command's options, from which its records are made. It is immutable. */
public final class OptionValues {
  private final OptionSchema schema;
  private final Map<String, Object> given;
  private final Map<String, Object> defaults;

  private OptionValues(
      OptionSchema schema, Map<String, Object> given, Map<String, Object> defaults) {
    this.schema = schema;
    this.given = given;
    this.defaults = defaults;
  }

  /**
   * Parses texts by option name, and refuses what is unknown, out of range, contradictory or
   * absent.
   *
   * @param layers such as the flags and then a job file. An option of a later one counts only if no
   *     earlier one settles its question.
   */
  public static OptionValues parse(OptionSchema schema, List<Map<String, List<String>>> layers) {
    Map<String, Object> given = new LinkedHashMap<>();
    Set<String> settled = new HashSet<>();
    for (Map<String, List<String>> layer : layers) {
      Map<String, String> answers = new HashMap<>();
      layer.forEach(
          (name, texts) -> {
            OptionInfo option = schema.option(name);
            if (!settled.contains(option.question()) && !texts.isEmpty()) {
              given.put(name, option.parse(texts));
              String other = answers.put(option.question(), option.flag());
              if (other != null) {
                throw new Refusal(
                    other
                        + " and "
                        + option.flag()
                        + " both settle "
                        + option.question()
                        + ". Give one of them.");
              }
            }
          });
      settled.addAll(answers.keySet());
    }
    for (OptionInfo option : schema.all()) {
      if (option.isRequired()
          && given.keySet().stream()
              .noneMatch(
                  name ->
                      name.equals(option.name())
                          || schema.option(name).declared().replaces().equals(option.name()))) {
        throw new Refusal(
            (option.declared().positional() ? "" : option.flag() + " ")
                + option.label()
                + " is required. See '"
                + schema.command()
                + " --help'.");
      }
    }
    return new OptionValues(schema, given, Map.of());
  }

  /** With no option given, for a method that is handed its data and whose result is not written. */
  public static OptionValues defaults(OptionSchema schema) {
    return new OptionValues(schema, Map.of(), Map.of());
  }

  public OptionSchema schema() {
    return schema;
  }

  public boolean isGiven(String name) {
    return given.containsKey(name);
  }

  /** The same with an option given, in place of any other that settles its question. */
  public OptionValues with(String name, String text) {
    OptionInfo option = schema.option(name);
    Map<String, Object> more = new LinkedHashMap<>(given);
    more.keySet().removeIf(other -> schema.option(other).question().equals(option.question()));
    more.put(name, option.parse(List.of(text)));
    return new OptionValues(schema, more, defaults);
  }

  /**
   * The same with more words, which are flags that each have a value. A list grows, and any other
   * value is replaced.
   */
  public OptionValues plus(List<String> words) {
    OptionValues more = this;
    for (int at = 0; at < words.size(); at += 2) {
      String name = words.get(at).substring("--".length());
      Stream<String> before =
          schema.option(name).list() && more.isGiven(name)
              ? more.texts(name).stream()
              : Stream.empty();
      more =
          more.with(
              name,
              Stream.concat(before, Stream.of(words.get(at + 1))).collect(Collectors.joining(",")));
    }
    return more;
  }

  /** The same with another default for an option. */
  public OptionValues withDefault(String name, List<String> texts) {
    Map<String, Object> more = new HashMap<>(defaults);
    more.put(name, schema.option(name).parse(texts));
    return new OptionValues(schema, given, more);
  }

  /** The record with these values. Its constructor may refuse them. */
  public <R> R bind(Class<R> record) {
    RecordComponent[] components = record.getRecordComponents();
    try {
      Constructor<R> constructor =
          record.getDeclaredConstructor(
              Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      return constructor.newInstance(
          Arrays.stream(components)
              .map(
                  component ->
                      component.isAnnotationPresent(Group.class)
                          ? bind(component.getType())
                          : unescaped(value(OptionInfo.nameOf(component))))
              .toArray());
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof Refusal refusal ? refusal : new IllegalStateException(e);
    }
  }

  /** The same for a group that the command may not have. */
  public <R extends Record> Optional<R> find(Class<R> group) {
    return schema.has(group) ? Optional.of(bind(group)) : Optional.empty();
  }

  /** The tables and outputs that the options name. */
  public List<TableName> tables() {
    return given.values().stream()
        .filter(TableName.class::isInstance)
        .map(TableName.class::cast)
        .toList();
  }

  /** Every listed option's value, as the manifest spells it. */
  public Map<String, @Nullable Object> spelled() {
    Map<String, @Nullable Object> all = new LinkedHashMap<>();
    schema
        .listed()
        .forEach(
            option ->
                all.put(
                    option.name(),
                    option.declared().joined()
                        ? String.join(",", texts(option.name()))
                        : option.declared().secret()
                            ? texts(option.name()).stream().map(Secrets::hideSetting).toList()
                            : spell(value(option.name()))));
    return all;
  }

  /** A value as the manifest spells it. */
  public static @Nullable Object spell(@Nullable Object value) {
    if (value instanceof Collection<?> items) {
      return items.stream().map(OptionValues::spell).toList();
    }
    return value instanceof Enum<?> constant
        ? Words.of(constant)
        : value instanceof TableName table ? table.text() : value;
  }

  private List<String> texts(String list) {
    return ((List<?>) Objects.requireNonNull(spell(value(list))))
        .stream().map(String::valueOf).toList();
  }

  private @Nullable Object value(String name) {
    Object value = given.getOrDefault(name, defaults.get(name));
    return value != null ? value : schema.option(name).defaultValue();
  }

  /** Manifests keep a list's commas escaped, and records get them plain. */
  private static @Nullable Object unescaped(@Nullable Object value) {
    return value instanceof List<?> items
        ? items.stream()
            .map(item -> item instanceof String text ? text.replace("\\,", ",") : item)
            .toList()
        : value;
  }
}
