package dev.edgewise.jobs.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionValuesTest {
  private static final OptionSchema SCHEMA =
      new OptionSchema("try", List.of(Outer.class), List.of());

  enum Shape {
    ROUND,
    VERY_FLAT
  }

  record Inner(
      @Option(usual = "1", range = "(0,2]", help = "") double stepSize,
      @Option(settles = "the size", help = "") @Nullable Integer width,
      @Option(settles = "the size", help = "") @Nullable Integer height) {}

  record Outer(
      @Option(help = "") boolean quick,
      @Option(usual = "round", help = "") Shape shape,
      @Option(help = "") List<String> names,
      @Group(defaults = "step-size=0.5") Inner inner) {}

  /** Each layer is written as words such as {@code width=3}. */
  private static OptionValues parse(String... layers) {
    return OptionValues.parse(
        SCHEMA,
        Arrays.stream(layers)
            .map(
                layer ->
                    Cli.words(layer).stream()
                        .map(word -> word.split("="))
                        .collect(
                            Collectors.groupingBy(
                                word -> word[0],
                                Collectors.mapping(word -> word[1], Collectors.toList()))))
            .toList());
  }

  @Test
  void aGroupMayHaveOtherDefaults() {
    assertThat(parse("").bind(Outer.class))
        .isEqualTo(new Outer(false, Shape.ROUND, List.of(), new Inner(0.5, null, null)));
  }

  @Test
  void textsBecomeValues() {
    OptionValues values =
        parse("quick=yes shape=Very-Flat names=a,b\\,c names=d step-size=2 width=-3");
    assertThat(values.bind(Outer.class))
        .isEqualTo(
            new Outer(true, Shape.VERY_FLAT, List.of("a", "b,c", "d"), new Inner(2, -3, null)));
    assertThat(values.spelled()).containsEntry("shape", "very-flat").containsEntry("height", null);
  }

  @Test
  void theFirstLayerThatSettlesAQuestionWins() {
    OptionValues values = parse("width=1", "height=2 step-size=2", "step-size=1");
    assertThat(values.bind(Inner.class)).isEqualTo(new Inner(2, 1, null));
    assertThat(values.with("height", "4").bind(Inner.class)).isEqualTo(new Inner(2, null, 4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "step-size=0 # above 0 and at most 2, but is 0",
        "step-size=NaN # but is NaN",
        "step-size=x # not a number",
        "width=1.5 # whole number",
        "width=3000000000 # whole number",
        "width=1 width=2 # only once",
        "width=1 height=2 # both settle the size",
        "shape=rond # Did you mean 'round'?",
        "quick=maybe # true or false",
        "widht=1 # Did you mean '--width'?"
      })
  void mistakesAreRefused(String layer, String message) {
    assertThatThrownBy(() -> parse(layer))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(message);
  }
}
