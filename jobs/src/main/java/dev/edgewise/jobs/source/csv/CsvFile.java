package dev.edgewise.jobs.source.csv;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.table.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A delimited text file, or a sheet of a workbook.
 *
 * <p>Its delimiter and header are decided from a bounded sample of its first rows, so every task
 * that reads a slice of it decides the same.
 */
public final class CsvFile implements TableFile {
  private final CsvText source;
  private final Conventions conventions;
  private final int delimiter;
  private final TableStart start;
  private final Header header;

  public CsvFile(CsvText source, Conventions conventions) throws IOException {
    this.source = source;
    this.conventions = conventions;
    FilePreview preview = FilePreview.of(source, conventions.reading());
    delimiter = preview.delimiter();
    start = TableStart.of(source, preview, conventions.reading(), conventions.first() != null);
    header =
        new Header(
            source,
            preview,
            start,
            TableEnd.of(source, preview, start, conventions),
            conventions.reading());
  }

  @Override
  public Format format() {
    return source.isWorkbook() ? Format.WORKBOOK : Format.TEXT;
  }

  @Override
  public List<String> fields() {
    return header.fields();
  }

  @Override
  public double estimatedRows() {
    return header.estimatedRows();
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    describe(journal);
    describeEnds(journal);
    ColumnDetector detector = new ColumnDetector(source, header, conventions.reading());
    try (CsvScanner scanner = source.at(header.end(), delimiter)) {
      for (int row = 0; header.nextSampled(scanner, row); row++) {
        detector.accept(scanner);
      }
    }
    return detector.finish(
        delimiter,
        conventions.events(),
        new Conventions.FirstFile(source.slice().file(), header.tableEnd()),
        journal);
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    FileSlice slice = source.slice();
    boolean splittable =
        source.isSplittable() && !header.isMultiline() && !conventions.reading().multiline();
    CsvScanner scanner =
        splittable && slice.start() > header.end()
            ? source.from(slice.start(), delimiter)
            : source.at(header.end(), delimiter);
    long end = splittable ? slice.end() : slice.start() == 0 ? Long.MAX_VALUE : 0;
    return new CsvRows(
        new CsvRecords(source, scanner, Math.min(end, header.tableEnd()), header, withEmpty),
        header,
        conventions,
        projection);
  }

  /** Says what is set aside between the names and the rows, and below them. */
  private void describeEnds(Journal journal) throws IOException {
    header
        .remark()
        .ifPresent(
            remark ->
                journal.notice(
                    source.name()
                        + ": the header has "
                        + header.rows()
                        + " lines"
                        + (start.block().labels().isEmpty()
                            ? ""
                            : ", with " + Words.names(start.block().labels()))
                        + "; "
                        + remark
                        + " (see --header-rows and --skip-rows)."));
    if (header.remark().isEmpty() && conventions.reading().columnGroup() != null) {
      journal.warn(
          source.name() + " has one level of names, so --column-group has no effect on it.");
    }
    if (start.block().doubtful()) {
      journal.warn(
          source.name()
              + ": the first row is unlike the others in its label or its whole numbers. If it"
              + " describes the columns, add --header-rows "
              + (header.rows() + 1)
              + ".");
    }
    if (header.tableEnd() != TableEnd.NONE) {
      try (CsvScanner below = source.at(header.tableEnd(), delimiter)) {
        below.next(Long.MAX_VALUE);
        String message =
            source.where(header.tableEnd())
                + ": the table ends above "
                + Words.quote(TableEnd.firstFilled(below))
                + ", and all from there on is set aside.";
        if (TableEnd.hasRows(below)) {
          journal.warn(
              message + " That includes rows of numbers; --skip-rows reads a later table.");
        } else {
          journal.notice(message);
        }
      }
    }
  }

  private void describe(Journal journal) {
    source.describe(journal);
    Reading given = conventions.reading();
    List<String> found = new ArrayList<>();
    if (delimiter != ',' && given.delimiter() == null) {
      found.add(
          "cells are separated by "
              + (delimiter == ' '
                  ? "spaces"
                  : delimiter == '\t' ? "tabs" : Words.quote(Character.toString(delimiter)))
              + " (see --delimiter)");
    }
    if (start.skipped() > 0) {
      found.add(
          "skipped "
              + Words.count(start.skipped(), "line")
              + " of titles or comments (see --skip-rows)");
    }
    if (header.rows() == 0 && given.headerRows() == null) {
      found.add(
          "there is no header, so the columns are named v0, v1 and so on (see --header-rows)");
    }
    if (!found.isEmpty()) {
      journal.notice(source.name() + ": " + String.join("; ", found) + ".");
    }
    if (header.hasMarkedRows()) {
      journal.warn(
          source.name()
              + ": lines that start with '# ' and have a cell for each column are read as rows."
              + " Remove any that is a comment.");
    }
    if (start.doubtful()) {
      journal.warn(
          source.name()
              + ": the first line is read as "
              + (header.rows() > 0 ? "column names" : "a row")
              + ", though its numbers could be either: "
              + Words.names(start.first().sample().stream().map(Line.Cell::text).toList())
              + ". Settle it with --header-rows 1 for names, or --header-rows 0 for a row.");
    }
  }
}
