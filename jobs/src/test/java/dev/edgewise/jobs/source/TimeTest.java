package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeTest {
  @TempDir Path folder;

  private Read column(String cells, Reading.DateOrder order) throws IOException {
    return Read.of(
        new Cli(folder).file("t;a\n" + cells.replace(" ", ";1\n") + ";1\n"),
        new Reading(
            null,
            null,
            null,
            null,
            null,
            null,
            order,
            List.of(),
            false,
            false,
            null,
            Duplicates.ERROR));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1970-01-02 | 86400",
        "1970/1/2 | 86400",
        "1970.01.02 | 86400",
        "1970-02 | 2678400",
        "1970Q2 | 7776000",
        "Q2 1970 | 7776000",
        "1970M02 | 2678400",
        "2/1970 | 2678400",
        "1969-12-31 23:59 | -60",
        "1970-01-01T00:00:01.25Z | 1.25",
        "1970-01-01 02:00:00+01:30 | 1800",
        "2-Jan-70 | 86400",
        "02jan1970 | 86400",
        "Feb-70 | 2678400",
        "February 1970 | 2678400",
        "Jan 2, 1970 12:01 AM | 86460",
        "Friday, January 2nd, 1970 1:00 p.m. | 133200",
        "Fri, 02 Jan 1970 00:00:00 GMT | 86400",
        "1. März 1970 | 5097600",
        "1 févr. 1970 | 2678400"
      })
  void datesAreSecondsInUtc(String text, double seconds) {
    assertThat(Dates.PLAIN.parse(text)).contains(new Time(seconds, true));
    assertThat(Dates.PLAIN.parse(new Time(seconds, true).text())).contains(new Time(seconds, true));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "01/02/2024",
        "2024-02-30",
        "2024-13",
        "noon",
        "Infinity",
        "12:30",
        "2024-01-01 25:00",
        "1 Foo 2024"
      })
  void nothingIsGuessed(String text) {
    assertThat(Dates.PLAIN.parse(text).or(() -> Time.number(text))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "01/02/2024 13/02/2024 | | 2024-02-01 2024-02-13",
            "1/2/2024 1/13/2024 | | 2024-01-02 2024-01-13",
            "01.02.2024 01.03.2024 | | 2024-02-01 2024-03-01",
        "01/02/2024 01/03/2024 | MDY | 2024-01-02 2024-01-03",
            "1/31/59 1/31/90 1/31/24 | | 1959-01-31 1990-01-31 2024-01-31",
            "24/01/30 24/01/31 | YMD | 2024-01-30 2024-01-31",
        "30/01/24 31/01/24 | | 2024-01-30 2024-01-31", "12.2023 01.2024 | | 2023-12-01 2024-01-01",
            "0,5 1,25 | | 0.5 1.25"
      })
  void theColumnDecidesItsOrder(String cells, Reading.DateOrder order, String expected)
      throws IOException {
    assertThat(column(cells, order).times("t")).containsExactly(expected.split(" "));
  }

  @Test
  void theWholeColumnIsAskedBeforeTheUser() throws IOException {
    assertThat(column("01/02/2024 ".repeat(5000) + "01/13/2024", null).times("t"))
        .startsWith("2024-01-02");
    assertThatThrownBy(() -> column("01/02/2024 01/03/2024", null).times("t"))
        .hasMessageContainingAll("'01/02/2024'", "--date-order dmy or --date-order mdy");
    assertThatThrownBy(() -> column("24/01/30 24/01/31", null).times("t"))
        .hasMessageContaining("--date-order ymd");
    assertThatThrownBy(() -> column("13/02/2024 02/14/2024", null).times("t"))
        .hasMessageContainingAll("line 3", "no date in the order dmy");
  }

  @Test
  void labelsSortAsWhatTheyAllAre() {
    assertThat(Time.sorted(List.of("10", "9", "-1", "1e-1")))
        .containsExactly("-1", "1e-1", "9", "10");
    assertThat(Time.sorted(List.of("2024-10-1", "2024-9-30")))
        .containsExactly("2024-9-30", "2024-10-1");
    assertThat(Time.sorted(List.of("1/10/2024", "30/9/2024")))
        .containsExactly("30/9/2024", "1/10/2024");
    assertThat(Time.sorted(List.of("9", "b", "10"))).containsExactly("10", "9", "b");
  }
}
