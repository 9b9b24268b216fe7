package dev.edgewise.jobs.source.lake;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.parquet.ParquetFile;
import dev.edgewise.jobs.storage.Storage;
import dev.edgewise.jobs.table.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A Parquet file as its Delta table has it. Columns may have been renamed, dropped or added since
 * it was written; one that it lacks is missing in all its rows.
 */
record DeltaFile(DeltaTable table, Storage storage, FileSlice slice, ParquetFile file)
    implements TableFile {
  @Override
  public Format format() {
    return Format.TYPED;
  }

  @Override
  public List<String> fields() {
    return table.fields().stream().map(DeltaTable.Field::name).toList();
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    Survey stored = file.survey(journal);
    Map<String, List<Column>> byField =
        stored.columns().stream().collect(Collectors.groupingBy(Column::field));
    Set<String> present = Set.copyOf(file.fields());
    List<Column> columns = new ArrayList<>();
    for (DeltaTable.Field field : table.fields()) {
      if (!present.contains(field.stored())) {
        columns.add(Column.scalar(field.name(), field.kind()));
      }
      for (Column own : byField.getOrDefault(field.stored(), List.of())) {
        String name =
            own.name().startsWith(field.stored())
                ? field.name() + own.name().substring(field.stored().length())
                : own.name();
        columns.add(new Column(name, own.kind(), field.name(), own.element(), own.length()));
      }
    }
    return new Survey(columns, stored.conventions());
  }

  @Override
  public double estimatedRows() {
    DeltaTable.Deletions deletions = table.entry(slice.path()).deletions();
    return file.estimatedRows() - (double) (deletions == null ? 0 : deletions.count());
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    Set<String> present = Set.copyOf(file.fields());
    Map<String, String> storedNames =
        table.fields().stream()
            .filter(field -> present.contains(field.stored()))
            .collect(Collectors.toMap(DeltaTable.Field::name, DeltaTable.Field::stored));
    List<Column> numbers = new ArrayList<>();
    List<Column> texts = new ArrayList<>();
    int[] numberPlaces = places(projection.numbers(), storedNames, numbers);
    int[] textPlaces = places(projection.texts(), storedNames, texts);
    Rows stored =
        file.rowsWithout(table.deleted(storage, slice.path()), new Projection(numbers, texts));
    if (numbers.size() == numberPlaces.length && texts.size() == textPlaces.length) {
      return stored;
    }
    double[] all = new double[numberPlaces.length];
    return new ForwardingRows(stored) {
      @Override
      public boolean next() throws IOException {
        boolean more = rows.next();
        Arrays.setAll(all, k -> numberPlaces[k] < 0 ? Double.NaN : rows.numbers()[numberPlaces[k]]);
        return more;
      }

      @Override
      public double[] numbers() {
        return all;
      }

      @Override
      public String text(int position) {
        return textPlaces[position] < 0 ? "" : rows.text(textPlaces[position]);
      }

      @Override
      public boolean isMissing(int position) {
        return Cells.isMissing(text(position));
      }
    };
  }

  /** Lists the columns that the file has, and returns each one's place in that list or -1. */
  private static int[] places(
      List<Column> wanted, Map<String, String> storedNames, List<Column> stored) {
    int[] places = new int[wanted.size()];
    for (int k = 0; k < places.length; k++) {
      Column column = wanted.get(k);
      String field = storedNames.get(column.field());
      places[k] = field == null ? -1 : stored.size();
      if (field != null) {
        stored.add(
            new Column(column.name(), column.kind(), field, column.element(), column.length()));
      }
    }
    return places;
  }
}
