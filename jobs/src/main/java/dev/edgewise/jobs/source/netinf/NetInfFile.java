package dev.edgewise.jobs.source.netinf;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.csv.CsvScanner;
import dev.edgewise.jobs.source.csv.CsvText;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Cascades in the text format of NetInf and NetRate, as a table of {@code cascade, node, time}.
 *
 * <p>Lines of {@code id,name} declare the nodes. After a blank line, each line is a cascade: pairs
 * of id and time between commas or semicolons, perhaps after an identifier and a semicolon. A
 * declared node comes as a row with neither cascade nor time.
 */
public final class NetInfFile implements TableFile {
  private static final List<String> FIELDS = List.of("cascade", "node", "time");
  private static final Pattern SEPARATOR = Pattern.compile("\\s*[,;]\\s*");

  private final CsvText source;
  private final Conventions conventions;
  private final Map<String, String> names = new LinkedHashMap<>();
  private final long cascadesStart;

  public NetInfFile(CsvText source, Conventions conventions) throws IOException {
    this.conventions = conventions;
    this.source = source;
    Set<String> taken = new HashSet<>();
    try (CsvScanner lines = source.fromStart(CsvScanner.WHOLE_LINES)) {
      try {
        while (lines.next(Long.MAX_VALUE) && (names.isEmpty() || !lines.followsBlankLine())) {
          String[] declaration = lines.name(0).split(",", 2);
          String name = declaration[declaration.length - 1].strip();
          if (declaration.length < 2
              || name.isEmpty()
              || names.put(declaration[0].strip(), name) != null
              || !taken.add(name)) {
            throw new CsvScanner.Malformed(
                "the file is read as NetInf text, whose first lines each give a new id and a new"
                    + " name. If it is a table of events, add the header cascade,node,time, or"
                    + " --header-rows 0.");
          }
        }
      } catch (CsvScanner.Malformed e) {
        throw source.refusal(lines, e);
      }
      if (lines.endOffset() == lines.offset()) {
        throw new Refusal(
            source.slice().display()
                + " is read as NetInf text, but no blank line and cascades follow its nodes. If it"
                + " is a table of events, add the header cascade,node,time, or --header-rows 0.");
      }
      cascadesStart = lines.offset();
    }
  }

  /**
   * Whether the first line starts with a node's id, and is neither a header nor an event with its
   * time.
   */
  public static boolean recognises(CsvText source) throws IOException {
    try (CsvScanner lines = source.fromStart(CsvScanner.WHOLE_LINES)) {
      return lines.next(Long.MAX_VALUE)
          && lines.text(0).matches("\\d+\\s*,(?![^,]*,\\s*-?\\d[-\\d.:/TZ eE+]*(,|$)).*");
    } catch (CsvScanner.Malformed e) {
      return false;
    }
  }

  @Override
  public List<String> fields() {
    return FIELDS;
  }

  @Override
  public Survey survey(Journal journal) {
    source.describe(journal);
    return new Survey(
        FIELDS.stream().map(field -> Column.scalar(field, Column.Kind.TEXT)).toList(), conventions);
  }

  @Override
  public double estimatedRows() {
    return names.size() + source.slice().length() / 12.0;
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    FileSlice slice = source.slice();
    int[] cells =
        projection.texts().stream().mapToInt(column -> FIELDS.indexOf(column.field())).toArray();
    if (slice.start() > 0) {
      return new Events(
          source.isSplittable()
              ? source.from(slice.start(), CsvScanner.WHOLE_LINES)
              : source.fromStart(CsvScanner.WHOLE_LINES),
          source.isSplittable() ? slice.end() : 0,
          Collections.emptyIterator(),
          cells);
    }
    return new Events(
        source.fromStart(CsvScanner.WHOLE_LINES),
        source.isSplittable() ? slice.end() : Long.MAX_VALUE,
        names.values().iterator(),
        cells);
  }

  private final class Events implements Rows {
    private final CsvScanner lines;
    private final long end;
    private final Iterator<String> declared;
    private final int[] cells;
    private final String[] row = {"", "", ""};
    private String[] pairs = new String[0];
    private int at;

    Events(CsvScanner lines, long end, Iterator<String> declared, int[] cells) {
      this.lines = lines;
      this.end = end;
      this.declared = declared;
      this.cells = cells;
    }

    @Override
    public boolean next() throws IOException {
      if (declared.hasNext()) {
        row[1] = declared.next();
        return true;
      }
      try {
        while (at == pairs.length) {
          if (!lines.next(end)) {
            return false;
          }
          if (lines.offset() >= cascadesStart) {
            startCascade(lines.name(0));
          }
        }
        String name = names.get(pairs[at]);
        if (name == null) {
          throw new CsvScanner.Malformed(
              "the node "
                  + Words.quote(pairs[at])
                  + " is not among the ids above the blank line. Declare it there.");
        }
        row[1] = name;
        row[2] = pairs[at + 1];
        at += 2;
        return true;
      } catch (CsvScanner.Malformed e) {
        throw source.refusal(lines, e);
      }
    }

    private void startCascade(String line) throws CsvScanner.Malformed {
      pairs = SEPARATOR.splitAsStream(line).toArray(String[]::new);
      int semicolon = line.indexOf(';');
      at = semicolon >= 0 && line.lastIndexOf(',', semicolon) < 0 ? Math.min(1, pairs.length) : 0;
      row[0] = at == 1 ? pairs[0] : source.slice().file() + "@" + lines.offset();
      if ((pairs.length - at) % 2 != 0) {
        throw new CsvScanner.Malformed(
            "the cascade's last node has no time. A line holds pairs of a node's id and a time.");
      }
    }

    @Override
    public double[] numbers() {
      return new double[0];
    }

    @Override
    public String text(int position) {
      return row[cells[position]];
    }

    @Override
    public String where() throws IOException {
      return source.where(lines.offset());
    }

    @Override
    public void close() throws IOException {
      lines.close();
    }
  }
}
