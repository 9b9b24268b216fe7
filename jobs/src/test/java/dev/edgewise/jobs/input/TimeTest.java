package dev.edgewise.jobs.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeTest {
  @ParameterizedTest
  @CsvSource({
    "1970-01-02, 86400",
    "1970/1/2, 86400",
    "1970-02, 2678400",
    "1970Q2, 7776000",
    "1969-12-31 23:59, -60",
    "1970-01-01T00:00:01.25Z, 1.25",
    "1970-01-01 02:00:00+01:30, 1800"
  })
  void datesAreSecondsInUtc(String text, double seconds) {
    assertThat(Time.parse(text)).contains(new Time(seconds, true));
    assertThat(Time.parse(new Time(seconds, true).text())).contains(new Time(seconds, true));
  }

  @ParameterizedTest
  @ValueSource(strings = {"01/02/2024", "2024-02-30", "2024-13", "noon", "Infinity", "12:30"})
  void nothingIsGuessed(String text) {
    assertThat(Time.parse(text)).isEmpty();
  }

  @Test
  void labelsSortAsWhatTheyAllAre() {
    assertThat(Time.sorted(List.of("10", "9", "-1", "1e-1")))
        .containsExactly("-1", "1e-1", "9", "10");
    assertThat(Time.sorted(List.of("2024-10-1", "2024-9-30")))
        .containsExactly("2024-9-30", "2024-10-1");
    assertThat(Time.sorted(List.of("9", "b", "10"))).containsExactly("10", "9", "b");
  }
}
