package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/**
 * Tables in random dialects give back the numbers that were written, and damage gives only
 * refusals.
 */
class DialectsTest {
  private static final List<String> NAMES =
      List.of("März", "a.b", "`x`", "007", "naïve_x", "Ω", "=1+1", "two words", "NA2", "y");

  /** A table of decimals, as some program or person saves it. */
  private static final class Saved {
    private final Random random;
    private final String delimiter;
    private final boolean comma;
    private final Charset charset;
    private final List<String> names = new ArrayList<>();
    private final double[][] values;
    private final byte[] bytes;

    Saved(long seed) throws IOException {
      random = new Random(seed);
      delimiter = pick(",", ";", "\t", "|", " ", "  ", "; ");
      comma = random.nextBoolean();
      charset = Charset.forName(pick("UTF-8", "UTF-8", "UTF-16LE", "UTF-16BE", "windows-1252"));
      int columns = 2 + random.nextInt(7);
      values = new double[8 + random.nextInt(random.nextInt(8) == 0 ? 2500 : 30)][columns];
      boolean headed = random.nextInt(5) > 0;
      List<String> offered =
          new ArrayList<>(NAMES.stream().filter(charset.newEncoder()::canEncode).toList());
      Collections.shuffle(offered, random);
      names.addAll(headed ? offered.subList(0, columns) : Tables.names(columns));
      bytes = encoded(lines(headed));
    }

    private List<String> lines(boolean headed) {
      boolean spaced = delimiter.isBlank() && !delimiter.equals("\t");
      String label =
          !headed
              ? "none"
              : spaced ? pick("none", "R", "date") : pick("none", "R", "pandas", "date", "note");
      String padding = spaced || label.equals("R") ? "" : delimiter.repeat(pick(0, 0, 1, 3));
      String blank = spaced ? "" : pick("", delimiter.repeat(names.size() - 1));
      List<String> lines =
          new ArrayList<>(
              pick(
                  List.of(),
                  List.of(),
                  List.of("Messwerte, März 2024", blank),
                  List.of("# made by \"a tool", "# units: none; 1,5"),
                  List.of(blank, "Report" + padding, "Source: the lab", blank)));
      if (!spaced && delimiter.length() == 1 && random.nextInt(6) == 0) {
        lines.add(0, "sep=" + delimiter);
      }
      if (headed) {
        lines.add(
            Map.of("pandas", delimiter, "date", "day" + delimiter, "note", "note" + delimiter)
                    .getOrDefault(label, "")
                + names.stream().map(this::cell).collect(Collectors.joining(delimiter))
                + padding);
      }
      addRows(lines, label, padding, blank, spaced);
      return lines;
    }

    private void addRows(
        List<String> lines, String label, String padding, String blank, boolean spaced) {
      List<DecimalFormat> formats = names.stream().map(name -> format()).toList();
      for (int row = 0; row < values.length; row++) {
        List<String> cells = new ArrayList<>();
        Optional.ofNullable(
                Map.of(
                        "R",
                        "\"" + (row + 1) + "\"",
                        "pandas",
                        "" + row,
                        "date",
                        String.format("%02d.03.2024", 1 + row % 28),
                        "note",
                        "\"a,;|\t\"\"b\"\"\nc\"")
                    .get(label))
            .ifPresent(cells::add);
        for (int k = 0; k < names.size(); k++) {
          BigDecimal value =
              BigDecimal.valueOf(Math.round(random.nextGaussian() * 1e7) * 10 + 1, 4);
          boolean gap = row > 0 && k > 0 && random.nextInt(20) == 0;
          values[row][k] = gap ? Double.NaN : value.doubleValue();
          cells.add(
              gap
                  ? pick("NA", "NaN", "null", "#N/A", spaced ? "?" : "")
                  : cell(formats.get(k).format(value)));
        }
        lines.add(String.join(delimiter, cells) + padding);
        if (row > 0 && random.nextInt(30) == 0) {
          lines.add(blank);
        }
      }
      lines.addAll(Collections.nCopies(random.nextInt(3), blank));
    }

    /** The JDK's own formatter is the independent writer. */
    private DecimalFormat format() {
      DecimalFormatSymbols symbols = new DecimalFormatSymbols(Locale.ROOT);
      symbols.setDecimalSeparator(comma ? ',' : '.');
      symbols.setGroupingSeparator(pick(comma ? '.' : ',', '\'', ' ', '\u00A0'));
      symbols.setMinusSign(charset.newEncoder().canEncode('\u2212') ? pick('-', '\u2212') : '-');
      return new DecimalFormat(
          pick(
              "0.0000",
              "0.0000",
              "#,##0.0000",
              "0.00%",
              "0.0000000000E0",
              "$#,##0.0000;($#,##0.0000)",
              "0.0000 €"),
          symbols);
    }

    private String cell(String text) {
      return text.indexOf(delimiter.charAt(0)) >= 0 ? '"' + text + '"' : text;
    }

    private byte[] encoded(List<String> lines) throws IOException {
      String end = pick("\n", "\r\n", "\r");
      String mark = charset.name().startsWith("UTF") ? pick("", "\uFEFF") : "";
      ByteArrayOutputStream stored = new ByteArrayOutputStream();
      try (OutputStream out = random.nextInt(5) == 0 ? new GZIPOutputStream(stored) : stored) {
        out.write((mark + String.join(end, lines) + pick("", end)).getBytes(charset));
      }
      return stored.toByteArray();
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
      return choices[random.nextInt(choices.length)];
    }
  }

  @Property(tries = 400, seed = "71", shrinking = ShrinkingMode.OFF)
  void anyDialectGivesTheSameNamesAndBits(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 6) int parts) throws IOException {
    Saved saved = new Saved(seed);
    Path file = Files.write(Files.createTempFile("edgewise", ".csv"), saved.bytes);
    Read read = Read.of(file);
    assertThat(read.nodes()).as("%s", file).isEqualTo(saved.names);
    assertThat(read.numbers(parts)).as("%s", file).isEqualTo(saved.values);
    Files.delete(file);
  }

  @Property(tries = 400, seed = "72", shrinking = ShrinkingMode.OFF)
  void damageGivesNumbersOrARefusalAndNothingElse(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] bytes = random.nextInt(6) == 0 ? WorkbookTest.sample() : new Saved(seed).bytes;
    byte[] harmful = "\",\n\r;\0 eé-#%.|\t".getBytes(StandardCharsets.ISO_8859_1);
    random
        .ints(1 + random.nextInt(5), 0, Math.min(bytes.length, random.nextBoolean() ? 100 : 5000))
        .forEach(at -> bytes[at] = harmful[random.nextInt(harmful.length)]);
    Path file =
        Files.write(
            Files.createTempFile("edgewise", ".csv"),
            Arrays.copyOf(
                bytes,
                random.nextBoolean()
                    ? bytes.length
                    : 1 + random.nextInt(Math.min(bytes.length, 300))));
    try {
      assertThat(
              Arrays.stream(Read.of(file).numbers(2))
                  .flatMapToDouble(Arrays::stream)
                  .noneMatch(Double::isInfinite))
          .isTrue();
    } catch (Refusal refusal) {
      assertThat(refusal).hasMessageContaining(file.getFileName().toString());
    }
    Files.delete(file);
  }
}
