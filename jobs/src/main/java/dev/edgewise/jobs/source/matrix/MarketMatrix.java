package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.csv.CsvScanner;
import dev.edgewise.jobs.source.csv.CsvText;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A matrix in the Matrix Market format. The name files of 10x Genomics beside it say which of its
 * sides the nodes are; without them it has a row per sample.
 */
record MarketMatrix(
    CsvText text, MarketMatrix.Head head, NameFiles files, boolean isTurned, List<String> names)
    implements Matrix {
  private static final Pattern BANNER =
      Pattern.compile(
          "(?i)%%MatrixMarket\\s+matrix\\s+(coordinate|array)\\s+(real|double|integer|unsigned-integer|pattern)\\s+(general|symmetric)");
  private static final Pattern SIZES =
      Pattern.compile("(\\d{1,9})\\s+(\\d{1,9})(?:\\s+(\\d{1,18}))?");
  private static final int MOST_HEADER = 1 << 20;

  /**
   * What the first lines say.
   *
   * @param cells on each further line: a value, two indices, or both
   * @param end the offset at which those lines begin
   */
  record Head(int rows, int columns, long entries, int cells, boolean symmetric, long end) {}

  static MarketMatrix open(Contents contents, Reading reading) throws IOException {
    CsvText text = CsvText.ofFile(contents, reading);
    Head head = head(text);
    NameFiles files = NameFiles.beside(contents);
    List<String> features = files.features();
    boolean turned =
        features.isEmpty()
            ? files.barcodes().size() == head.columns && head.rows != head.columns
            : features.size() == head.rows
                || (features.size() != head.columns && features.size() == head.rows + 1);
    int width = Matrix.checkedWidth(turned ? head.rows : head.columns, contents.name());
    return new MarketMatrix(
        text,
        head,
        files,
        turned,
        features.isEmpty() ? Matrix.numbered(width) : files.fitted(features, width, "feature"));
  }

  private static Head head(CsvText text) throws IOException {
    try (CsvScanner line = text.fromStart(CsvScanner.WHOLE_LINES)) {
      line.next(MOST_HEADER);
      Matcher banner = BANNER.matcher(line.text(0));
      if (!banner.matches()) {
        throw new Refusal(
            text.contents().name()
                + " is not a general or symmetric matrix of real numbers: "
                + Words.quote(line.text(0))
                + ". Write it as one, with scipy.io.mmwrite.");
      }
      boolean more = line.next(MOST_HEADER);
      while (more && line.text(0).startsWith("%")) {
        more = line.next(MOST_HEADER);
      }
      Matcher sizes = SIZES.matcher(more ? line.text(0) : "");
      boolean dense = banner.group(1).equalsIgnoreCase("array");
      boolean symmetric = banner.group(3).equalsIgnoreCase("symmetric");
      if (!sizes.matches()
          || dense != (sizes.group(3) == null)
          || (symmetric && !sizes.group(1).equals(sizes.group(2)))) {
        throw new CsvScanner.Malformed(
            "the matrix's sizes should stand here, within its first MiB.");
      }
      long rows = Long.parseLong(sizes.group(1));
      long columns = Long.parseLong(sizes.group(2));
      return new Head(
          (int) rows,
          (int) columns,
          !dense
              ? Long.parseLong(sizes.group(3))
              : symmetric ? rows * (rows + 1) / 2 : rows * columns,
          dense ? 1 : banner.group(2).equalsIgnoreCase("pattern") ? 2 : 3,
          symmetric,
          line.endOffset());
    } catch (CsvScanner.Malformed e) {
      throw MatrixFile.damaged(text.contents(), "Matrix Market", e);
    }
  }

  @Override
  public long rows() {
    return isTurned ? head.columns : head.rows;
  }

  @Override
  public List<Label> labels() {
    return List.of(
        Label.index(
            () -> {
              List<String> barcodes = files.barcodes();
              List<String> own =
                  barcodes.isEmpty()
                      ? Matrix.numbered((int) rows())
                      : files.fitted(barcodes, (int) rows(), "barcode");
              return row -> own.get((int) row);
            }));
  }

  @Override
  public void describe(Journal journal) {
    String name = text.contents().name();
    if (files.isEmpty()) {
      journal.warn(
          name
              + " has no features.tsv or barcodes.tsv beside it, so its "
              + Words.count(rows(), "row")
              + " are samples. If they are nodes, as the genes of a single-cell matrix are, add"
              + " --layout nodes.");
    } else {
      journal.notice(
          name
              + " has "
              + Words.count(names.size(), "feature")
              + " as its "
              + (isTurned ? "rows" : "columns")
              + ", and "
              + Words.count(rows(), "sample")
              + ".");
    }
  }

  @Override
  public Cursor read(long first, long end) throws IOException {
    return SparseSamples.of(
            text.contents(), isTurned, rows(), head.entries * (head.symmetric ? 2 : 1), this::load)
        .from(first);
  }

  private void load(SparseSamples target) throws IOException {
    try (CsvScanner line = text.at(head.end, ' ')) {
      try {
        int row = -1;
        int column = 0;
        for (long entry = 0; entry < head.entries; entry++) {
          if (!line.next(Long.MAX_VALUE) || line.cells() != head.cells) {
            throw new CsvScanner.Malformed(
                "the file announces "
                    + Words.count(head.entries, "line")
                    + " of "
                    + Words.count(head.cells, "number")
                    + ", so it looks truncated or damaged. Copy or write it again.");
          }
          if (head.cells > 1) {
            row = index(line.number(0), head.rows);
            column = index(line.number(1), head.columns);
          } else if (++row == head.rows) {
            column++;
            row = head.symmetric ? column : 0;
          }
          double value = head.cells == 2 ? 1 : value(line, head.cells - 1);
          target.add(isTurned ? column : row, isTurned ? row : column, value);
          if (head.symmetric && row != column) {
            target.add(isTurned ? row : column, isTurned ? column : row, value);
          }
        }
        if (line.next(Long.MAX_VALUE)) {
          throw new CsvScanner.Malformed(
              "the file has more entries than it announces. Write it again.");
        }
      } catch (CsvScanner.Malformed e) {
        throw text.refusal(line, e);
      }
    }
  }

  private static int index(double given, int size) throws CsvScanner.Malformed {
    if (!(given >= 1 && given <= size && given == Math.rint(given))) {
      throw new CsvScanner.Malformed(
          "an index is not between 1 and " + size + ". Write the file again.");
    }
    return (int) given - 1;
  }

  private static double value(CsvScanner line, int cell) throws CsvScanner.Malformed {
    double value = line.number(cell);
    if (!Double.isFinite(value) && !Cells.isMissing(line.text(cell))) {
      throw new CsvScanner.Malformed(
          Words.quote(line.text(cell)) + " is not a finite number. Correct it.");
    }
    return value;
  }
}
