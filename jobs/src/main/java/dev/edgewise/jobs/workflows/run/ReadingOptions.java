package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Reading;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Overrides of what is detected in tables. They hold for every table that the command reads, except
 * Edgewise's own.
 */
public record ReadingOptions(
    @Option(
            label = "NAME",
            help = "A workbook's sheet, by name or from 1. Default: the first that is not empty.")
        @Nullable String sheet,
    @Option(
            label = "NAME",
            help =
                "Such as windows-1250 or Shift_JIS. Default: UTF-8, UTF-16 or windows-1252, as"
                    + " detected.")
        @Nullable String encoding,
    @Option(
            label = "CHAR",
            help = "comma, semicolon, tab, bar, space, or the character itself. Default: detected.")
        @Nullable String delimiter,
    @Option(
            label = "MARK",
            help = "point or comma. The other may separate thousands. Default: detected.")
        Reading.@Nullable Decimal decimal,
    @Option(range = "[0,)", help = "The lines above the table, blank ones too. Default: detected.")
        @Nullable Integer skipRows,
    @Option(
            range = "[0,1000]",
            help =
                "0 for no header, or 2 for a line of units below the names. Default: 0 or 1, as"
                    + " detected.")
        @Nullable Integer headerRows,
    @Option(
            label = "TEXT",
            help =
                "What else stands for a gap in text or a workbook, such as -999. Default: blank,"
                    + " NA, NaN, null and the like.")
        List<String> missingValues,
    @Option(
            label = "ORDER",
            help =
                "dmy, mdy or ymd, for dates such as 01/02/03. Default: what the whole column"
                    + " allows.")
        Reading.@Nullable DateOrder dateOrder,
    @Option(
            help =
                "Read each text file in one task, since quoted cells after its first rows hold line"
                    + " breaks.")
        boolean multiline) {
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

  /** Refuses values that have no meaning. */
  Reading reading() {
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
