package dev.edgewise.jobs.table;

import dev.edgewise.jobs.storage.FormulaGuard;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** CSV by RFC 4180, in UTF-8 with line feeds. */
final class CsvWriter implements RowWriter {
  private static final Pattern NEEDS_QUOTES =
      Pattern.compile("[,;|\"\t\r\n]|\\A[\\s\\p{Z}\\p{Cf}]|[\\s\\p{Z}\\p{Cf}]\\z");

  /** A name that would read as a comment or a value. */
  private static final Pattern NO_NAME = Pattern.compile("(?s)(#|%|//|!).*|[-\\d.]+");

  private final Writer out;
  private final List<Field> fields;
  private final StringBuilder line = new StringBuilder();

  CsvWriter(OutputStream file, List<Field> fields, boolean header) throws IOException {
    this.fields = fields;
    out = new BufferedWriter(new OutputStreamWriter(file, StandardCharsets.UTF_8), 1 << 16);
    if (header) {
      out.write(
          fields.stream()
              .map(field -> escape(field.name(), NO_NAME.matcher(field.name()).matches()))
              .collect(Collectors.joining(",", "", "\n")));
    }
  }

  @Override
  public void write(Row row) throws IOException {
    line.setLength(0);
    for (int k = 0; k < fields.size(); k++) {
      Field.Type type = fields.get(k).type();
      String cell = row.format(k, type);
      line.append(type == Field.Type.TEXT ? escape(cell, cell.startsWith("#")) : cell)
          .append(k + 1 < fields.size() ? ',' : '\n');
    }
    out.append(line);
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** The usual name, which needs no pattern. */
  private static boolean isWord(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (!Character.isLetterOrDigit(text.charAt(at)) && text.charAt(at) != '_') {
        return false;
      }
    }
    return true;
  }

  private static String escape(String text, boolean quoted) {
    if (!quoted && isWord(text)) {
      return text;
    }
    String inert = FormulaGuard.add(text);
    return quoted || NEEDS_QUOTES.matcher(inert).find()
        ? '"' + inert.replace("\"", "\"\"") + '"'
        : inert;
  }
}
