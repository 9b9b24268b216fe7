package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.linalg.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvInputTest {
  @TempDir Path folder;

  static SourceTable open(Path file) throws IOException {
    return Read.of(file).table();
  }

  static double[][] read(Path file, int parts) throws IOException {
    return Read.of(file).numbers(parts);
  }

  private Path file(String text) throws IOException {
    return new Cli(folder).file(text);
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  @Property(tries = 150, seed = "31")
  void anyDialectInAnyPartsGivesTheSameBits(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int parts) throws IOException {
    Random random = new Random(seed);
    double[][] x =
        new double[1 + random.nextInt(random.nextInt(5) == 0 ? 3000 : 30)][2 + random.nextInt(5)];
    Arrays.stream(x)
        .forEach(
            row ->
                Arrays.setAll(
                    row, j -> random.nextGaussian() * Math.pow(10, random.nextInt(600) - 300)));
    String delimiter = List.of(",", ";", "\t", "|", ", ").get(random.nextInt(5));
    String lineEnd = List.of("\n", "\r\n", "\r", "\n  \n").get(random.nextInt(4));
    String quote = random.nextBoolean() ? "\"" : "";
    String label = List.of("plain", "\"a,;|\t\"\"b\"", "\"two\nlines\"").get(random.nextInt(3));
    StringBuilder text =
        new StringBuilder(random.nextBoolean() ? "\uFEFF" : "")
            .append(lineEnd.repeat(random.nextInt(3)));
    text.append(
            Tables.names(x[0].length).stream()
                .map(name -> quote + name + quote + delimiter)
                .collect(Collectors.joining()))
        .append("label");
    for (double[] row : x) {
      text.append(lineEnd)
          .append(
              Arrays.stream(row)
                  .mapToObj(value -> quote + value + quote + delimiter)
                  .collect(Collectors.joining()))
          .append(label);
    }
    byte[] bytes =
        text.append(random.nextBoolean() ? lineEnd : "")
            .toString()
            .getBytes(StandardCharsets.UTF_8);
    Path file =
        Files.write(
            Files.createTempFile("edgewise", ".csv"), random.nextInt(4) == 0 ? gzip(bytes) : bytes);
    try {
      assertThat(read(file, parts)).isDeepEqualTo(x);
      assertThat(open(file).columns())
          .extracting(Column::name)
          .startsWith("v0", "v1")
          .endsWith("label");
    } finally {
      Files.delete(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.2.3", "5d", "0x1p3", "Infinity", "1e999", "12 kg", "yes", "--1", "1e"})
  void aBadCellIsNamedWithFileLineAndColumnFromAnyPart(String cell) throws IOException {
    Path file = file("a,b\r\n" + "1,2\r\n".repeat(4000) + "\r\n3," + cell + "\r\n4,5\r\n");
    assertThatThrownBy(() -> read(file, 7))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll(file.toString(), "line 4003,", "'b'", "'" + cell + "'");
  }

  @Test
  void missingValuesAndTruthValuesAreRead() throws IOException {
    double nan = Double.NaN;
    assertThat(read(file("a,b,c\n,NA,true\n nan ,#N/A,No\n\"\",+.5,\n"), 1))
        .isEqualTo(new double[][] {{nan, nan, 1}, {nan, nan, 0}, {nan, 0.5, nan}});
  }

  @Test
  void textDatesAndRowLabelsAreNotNumbers() throws IOException {
    assertThat(
            open(file(
                    ",day,german,who,007\n"
                        + "0,2024-01-02,02.01.2024,ann,1\n"
                        + "1,2024-01-03,03.01.2024,bo,2\n"))
                .columns())
        .extracting(Column::kind)
        .containsExactly(
            Column.Kind.INDEX,
            Column.Kind.TEXT,
            Column.Kind.TEXT,
            Column.Kind.TEXT,
            Column.Kind.NUMBER);
  }

  @Test
  void aShortHeaderFromRAndTrailingDelimitersKeepColumnsAligned() throws IOException {
    double[][] expected = {{5, 6}, {7, 8}};
    assertThat(read(file("a,b\n1,5,6\n2,7,8\n"), 1)).isDeepEqualTo(expected);
    assertThat(read(file("a,b\nann,5,6\nbo,7,8\n"), 1)).isDeepEqualTo(expected);
    assertThat(read(file("a,b\n5,6,\n7,8,\n"), 1)).isDeepEqualTo(expected);
    assertThat(read(file("a,b,\n5,6,\n7,8,\n"), 1)).isDeepEqualTo(expected);
  }

  @Test
  void filesAreMatchedByNameAndReadInOrder() throws IOException {
    Path data = Files.createDirectories(folder.resolve("my data [é]/day=2"));
    Files.writeString(data.resolveSibling("a.csv"), "x,y\n");
    Files.writeString(data.resolveSibling("b.csv"), "x,y\n1,2\n");
    Files.writeString(data.resolveSibling("_SUCCESS"), "done");
    Files.writeString(data.resolve("c.tsv"), "y\tx\n4\t3\n");
    assertThat(read(data.getParent(), 3)).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
    assertThat(read(folder.resolve("*/b.c?v"), 1)).isDeepEqualTo(new double[][] {{1, 2}});
    Files.writeString(data.resolve("d.csv"), "x,z\n5,6\n");
    assertThatThrownBy(() -> read(data.getParent(), 1))
        .hasMessageContainingAll("d.csv", "lacks 'y'", "adds 'z'");
  }

  @Test
  void aLateLineBreakInQuotesIsReadOrRefusedButNeverMisread() throws IOException {
    Path file =
        file(
            "a,b,note\n"
                + "1,2,x\n".repeat(1200)
                + "3,4,\""
                + "\n5,6,y".repeat(300)
                + "\"\n7,8,z\n");
    assertThat(read(file, 1)).hasDimensions(1202, 2);
    assertThatThrownBy(() -> read(file, 10))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("line 1202", "line break", "--multiline");
    assertThat(
            Read.of(
                    file,
                    new Reading(
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        List.of(),
                        true,
                        false,
                        null,
                        Duplicates.ERROR))
                .numbers(10))
        .hasDimensions(1202, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "a,b/1,2/3/4,5 # line 3: the row has 1 cell, but the header has 2",
        "a,b/1,2/3,4,5 # line 3: the row has 3 cells",
        "a,a/1,2 # more than one column named 'a'",
        "a,,c/1,2,3 # column 2 has no name",
        "a,b/1,\"2/3,4 # line 2: the quotes of cell 2",
        "day,a,b/x,1,2/y,3,4/Total,4,6/ # line 4: this row at the end is labelled",
        "day,a,b/x,1,2/y,3,4/Total,4,6/,,/ # line 4: this row at the end is labelled",
        "a,b,/1,5,6/2,7,8 # must name every one",
        "a,b/0.5,5,6/1.5,7,8 # must name every one",
        "src,dst/a,b,1/c,d,1 # must name every one",
        "a,b/1,-/2,-/3,-/4,-/5,-/6,-/7,1 # '-' is not a finite number",
        "a,b/1,off/2,off/3,off/4,1 # 'off' is not a finite number",
        "// # is empty"
      })
  void malformedTablesHaveTheirOwnMessages(String text, String message) throws IOException {
    Path file = file(text.replace('/', '\n'));
    assertThatThrownBy(() -> read(file, 1))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(message);
  }

  @Test
  void truncatedGzipIsRefused() throws IOException {
    byte[] packed =
        gzip(
            Tables.csv(Tables.names(3), Samples.correlated(1, 5000, 3, 1))
                .getBytes(StandardCharsets.UTF_8));
    for (int length : new int[] {5, packed.length / 2, packed.length - 3}) {
      Path file = Files.write(folder.resolve("cut.csv.gz"), Arrays.copyOf(packed, length));
      assertThatThrownBy(() -> read(file, 2))
          .isInstanceOf(Refusal.class)
          .hasMessageContaining("truncated");
    }
  }

  @Test
  void noFileIsPassedOverSilentlyButEdgewisesOwnOutput() throws IOException {
    Files.writeString(folder.resolve("10:00.csv"), "x,y\n1,2\n2,1\n");
    Cli cli = new Cli(folder);
    cli.run("moments --input", folder);
    assertThat(read(folder, 1)).hasDimensions(2, 2);
    assertThat(read(folder.resolve("{1,2}*.csv"), 1)).hasDimensions(2, 2);
    Files.createSymbolicLink(folder.resolve("z.csv"), folder.resolve("gone"));
    assertThatThrownBy(() -> read(folder, 1))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("'z.csv'");
    assertThatThrownBy(() -> read(folder.resolve("*.csv"), 1))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("'z.csv'");
  }
}
