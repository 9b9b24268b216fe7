package dev.edgewise.jobs.options;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is declared about one option.
 *
 * @param type of its value or of a list's items, boxed
 * @param usual its default as text; empty for none
 * @param hidden whether it is accepted to no effect, and so is listed nowhere
 */
public record OptionInfo(
    String name,
    Class<?> type,
    boolean list,
    boolean isSwitch,
    String usual,
    boolean hidden,
    Option declared) {
  private static final Pattern UNESCAPED_COMMA = Pattern.compile("(?<!\\\\),");
  private static final Map<Class<?>, Class<?>> BOXES =
      Map.of(
          boolean.class,
          Boolean.class,
          int.class,
          Integer.class,
          long.class,
          Long.class,
          double.class,
          Double.class);

  static OptionInfo of(RecordComponent component, Map<String, String> defaults, boolean hidden) {
    Option declared =
        Objects.requireNonNull(component.getAnnotation(Option.class), component.getName());
    String name = nameOf(component);
    Class<?> type =
        component.getGenericType() instanceof ParameterizedType items
            ? (Class<?>) items.getActualTypeArguments()[0]
            : component.getType();
    return new OptionInfo(
        name,
        BOXES.getOrDefault(type, type),
        component.getType() == List.class,
        type == boolean.class && declared.label().isEmpty(),
        defaults.getOrDefault(name, declared.usual()),
        hidden,
        declared);
  }

  static String nameOf(RecordComponent component) {
    Option declared = component.getAnnotation(Option.class);
    return declared != null && !declared.name().isEmpty()
        ? declared.name()
        : component.getName().replaceAll("(?=[A-Z])", "-").toLowerCase(Locale.ROOT);
  }

  /** A list's item as text in which no comma ends it. */
  public static String escape(String item) {
    return item.replace(",", "\\,");
  }

  public String flag() {
    return "--" + name;
  }

  public boolean isRequired() {
    return declared.required();
  }

  /** The question that it answers, which is its own unless others answer it too. */
  public String question() {
    return declared.settles().isEmpty() ? flag() : declared.settles();
  }

  public String label() {
    if (!declared.label().isEmpty()) {
      return declared.label();
    }
    return type == TableName.class
        ? "PATH"
        : type == Boolean.class ? "true|false" : type == Double.class ? "X" : "N";
  }

  public String help() {
    return (isRequired() ? "Required. " : "")
        + declared.help()
        + (usual.isEmpty() ? "" : " Default: " + usual + ".");
  }

  public Optional<Range> range() {
    return Optional.of(declared.range()).filter(interval -> !interval.isEmpty()).map(Range::parse);
  }

  /** The words that it takes; none unless it is a choice. */
  public List<String> choices() {
    return type.isEnum()
        ? Arrays.stream(type.getEnumConstants())
            .map(constant -> Words.of((Enum<?>) constant))
            .toList()
        : List.of();
  }

  /** Its value when it is not given. */
  public @Nullable Object defaultValue() {
    return !usual.isEmpty() || list
        ? parse(usual.isEmpty() ? List.of() : List.of(usual))
        : isSwitch ? Boolean.FALSE : null;
  }

  /** The value of the texts that were given for it. A bad one is refused. */
  Object parse(List<String> texts) {
    if (list) {
      return texts.stream()
          .flatMap(
              text -> declared.commas() ? UNESCAPED_COMMA.splitAsStream(text) : Stream.of(text))
          .map(this::item)
          .toList();
    }
    if (texts.size() != 1) {
      throw new Refusal(flag() + " takes one value, and may be given only once.");
    }
    return item(texts.get(0));
  }

  private Object item(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (type.isEnum()) {
      require(
          choices().contains(word),
          text,
          "one of " + String.join(", ", choices()) + "." + Words.suggestion(text, choices()));
      return type.getEnumConstants()[choices().indexOf(word)];
    }
    if (type == Boolean.class) {
      require(word.matches("true|yes|on|false|no|off|"), text, "true or false.");
      return word.matches("true|yes|on");
    }
    if (!Number.class.isAssignableFrom(type)) {
      return type == TableName.class ? new TableName(flag(), text) : text;
    }
    Number number = number(text);
    range()
        .filter(range -> !hidden)
        .ifPresent(
            range ->
                Refusal.checkRange(
                    range.contains(number.doubleValue()),
                    flag(),
                    range.describe(type != Double.class),
                    text));
    return number;
  }

  private Number number(String text) {
    try {
      if (type == Double.class) {
        return Double.valueOf(text);
      }
      return type == Long.class ? (Number) Long.valueOf(text) : (Number) Integer.valueOf(text);
    } catch (NumberFormatException e) {
      throw new Refusal(
          flag()
              + ": "
              + Words.quote(text)
              + " is not a "
              + (type == Double.class ? "number." : "whole number in range."),
          e);
    }
  }

  private void require(boolean valid, String text, String expected) {
    if (!valid) {
      throw new Refusal(flag() + ": " + Words.quote(text) + " is not " + expected);
    }
  }
}
