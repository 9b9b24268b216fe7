package dev.edgewise.jobs.source.xlsx;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.storage.Storage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One sheet of an xlsx file as CSV with a line per row, so that it is read as any text is. */
public final class Workbook {
  private final FileSlice slice;
  private final ReadableWorkbook book;
  private final Sheet sheet;
  private final List<String> passedOver;

  /** The sheet with a name or number, or else the first visible one that is not empty. */
  public Workbook(Storage storage, FileSlice slice, @Nullable String wanted) throws IOException {
    this.slice = slice;
    byte[] bytes = WorkbookSize.read(storage, slice);
    try {
      // It lives on the heap alone, so it needs no closing.
      book = new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, false));
      List<Sheet> all = book.getSheets().toList();
      List<Sheet> candidates = wanted != null ? List.of(named(all, wanted)) : filled(all);
      if (candidates.isEmpty()) {
        throw new Refusal(
            slice.display()
                + " is empty. A visible sheet should hold a table with a header line and rows.");
      }
      sheet = candidates.get(0);
      passedOver = candidates.stream().skip(1).map(Sheet::getName).toList();
    } catch (IOException | RuntimeException e) {
      throw damaged(slice, e);
    }
  }

  static Refusal damaged(FileSlice slice, Exception cause) {
    return cause instanceof Refusal refusal
        ? refusal
        : new Refusal(
            slice.display()
                + " is a truncated or damaged workbook, or another kind of zip archive. Save it"
                + " again as xlsx, or as CSV.",
            cause);
  }

  public String sheet() {
    return sheet.getName();
  }

  /** The other sheets that could have been meant. */
  public List<String> passedOver() {
    return passedOver;
  }

  public InputStream open() throws IOException {
    Iterator<Row> rows = sheet.openStream().iterator();
    SheetLines lines = new SheetLines(book.isDate1904());
    Iterator<InputStream> texts =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return guarded(rows::hasNext);
          }

          @Override
          public InputStream next() {
            return new ByteArrayInputStream(
                guarded(() -> lines.of(rows.next())).getBytes(StandardCharsets.UTF_8));
          }
        };
    return new SequenceInputStream(
        org.apache.commons.collections4.IteratorUtils.asEnumeration(texts)) {
      /** The usual one would parse all remaining rows. */
      @Override
      public void close() {}
    };
  }

  private <T> T guarded(Supplier<T> parsing) {
    try {
      return parsing.get();
    } catch (RuntimeException e) {
      throw damaged(slice, e);
    }
  }

  private Sheet named(List<Sheet> all, String wanted) {
    List<String> names = all.stream().map(Sheet::getName).toList();
    return all.stream()
        .filter(one -> Column.key(one.getName()).equals(Column.key(wanted)))
        .findFirst()
        .or(
            () ->
                IntStream.range(0, all.size())
                    .filter(k -> wanted.strip().equals(Integer.toString(k + 1)))
                    .mapToObj(all::get)
                    .findFirst())
        .orElseThrow(
            () ->
                new Refusal(
                    slice.display()
                        + " has no sheet "
                        + Words.quote(wanted)
                        + " for --sheet. It has "
                        + Words.names(names)
                        + "."
                        + Words.suggestion(wanted, names)));
  }

  private static List<Sheet> filled(List<Sheet> all) throws IOException {
    List<Sheet> filled = new ArrayList<>();
    for (Sheet one : all) {
      if (one.getVisibility() == SheetVisibility.VISIBLE) {
        try (Stream<Row> rows = one.openStream()) {
          if (rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
            filled.add(one);
          }
        }
      }
    }
    return filled;
  }
}
