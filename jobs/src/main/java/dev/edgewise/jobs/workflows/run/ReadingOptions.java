package dev.edgewise.jobs.workflows.run;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.source.Duplicates;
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
            help =
                "A workbook's sheet, by name or from 1; a file in a zip archive; or a layer of an"
                    + " h5ad file. Default: the first sheet that is not empty, the only table, or"
                    + " X.")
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
                "0 for no header, or else its lines, of which the first has the names. Default:"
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
        boolean multiline,
    @Option(
            help =
                "Search each text file whole for notes or a second table below the table, however"
                    + " large it is.")
        boolean footer,
    @Option(
            label = "NAME",
            help =
                "In a header of several levels, read only the columns under this label, such as"
                    + " Close; or all.")
        @Nullable String columnGroup,
    @Option(
            label = "RULE",
            usual = "error",
            help = "mean, sum or first: how the values of nodes that have one name are merged.")
        Duplicates duplicates) {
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
        multiline,
        footer,
        columnGroup,
        duplicates);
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
