package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Reading;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * Overrides of what is detected in tables. They hold for every table that the command reads, except
 * Edgewise's own.
 */
final class ReadingOptions {
  private static final Map<String, Character> DELIMITERS =
      Map.of(
          "comma",
          ',',
          "semicolon",
          ';',
          "tab",
          '\t',
          "\\t",
          '\t',
          "bar",
          '|',
          "pipe",
          '|',
          "space",
          ' ');

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "A workbook's sheet, by name or from 1. Default: the first that is not empty.")
  private @Nullable String sheet;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description =
          "Such as windows-1250 or Shift_JIS. Default: UTF-8, UTF-16 or windows-1252, as detected.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description =
          "comma, semicolon, tab, bar, space, or the character itself. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma. The other may separate thousands. Default: detected.")
  private Reading.@Nullable Decimal decimal;

  @Option(
      names = "--skip-rows",
      paramLabel = "N",
      description = "The lines above the table, blank ones too. Default: detected.")
  private @Nullable Integer skipRows;

  @Option(
      names = "--header-rows",
      paramLabel = "N",
      description =
          "0 for no header, or 2 for a line of units below the names. Default: 0 or 1, as"
              + " detected.")
  private @Nullable Integer headerRows;

  @Option(
      names = "--missing-values",
      split = ",",
      paramLabel = "TEXT",
      description =
          "What else stands for a gap in text or a workbook, such as -999. Default: blank, NA, NaN,"
              + " null and the like.")
  private List<String> missingValues = new ArrayList<>();

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description =
          "dmy, mdy or ymd, for dates such as 01/02/03. Default: what the whole column allows.")
  private Reading.@Nullable DateOrder dateOrder;

  @Option(
      names = "--multiline",
      description =
          "Read each text file in one task, since quoted cells after its first rows hold line"
              + " breaks.")
  private boolean multiline;

  /** Refuses values that have no meaning. */
  Reading reading() {
    Refusal.checkRange(
        skipRows == null || skipRows >= 0, "--skip-rows", "at least 0", String.valueOf(skipRows));
    Refusal.checkRange(
        headerRows == null || (headerRows >= 0 && headerRows <= 1000),
        "--header-rows",
        "from 0 to 1000",
        String.valueOf(headerRows));
    if (encoding != null) {
      Refusal.checkRange(
          encoding.matches("\\p{Alnum}[-\\w.:+]*") && Charset.isSupported(encoding),
          "--encoding",
          "a name that Java knows, such as UTF-8 or windows-1252",
          Words.quote(encoding));
    }
    return new Reading(
        encoding,
        delimiter == null ? null : character(delimiter),
        decimal,
        skipRows,
        headerRows,
        sheet,
        dateOrder,
        missingValues.stream().map(String::strip).toList(),
        multiline);
  }

  private static Character character(String given) {
    Character named = DELIMITERS.get(given.toLowerCase(Locale.ROOT));
    Refusal.checkRange(
        named != null || given.matches("[\\p{Punct} \\t\\x01\\x1f&&[^\"]]"),
        "--delimiter",
        "comma, semicolon, tab, bar, space or one ASCII sign",
        Words.quote(given));
    return named != null ? named : Character.valueOf(given.charAt(0));
  }
}
