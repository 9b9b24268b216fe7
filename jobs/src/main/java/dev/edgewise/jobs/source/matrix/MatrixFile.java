package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.Conventions;
import dev.edgewise.jobs.source.Duplicates;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.TypedColumns;
import dev.edgewise.jobs.table.Format;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A matrix as a table: its columns are the elements of one array, and its labels stand beside it.
 */
public final class MatrixFile implements TableFile {
  private static final String ARRAY = "X";

  private final Matrix matrix;
  private final Contents contents;
  private final Conventions conventions;

  /** Those of the matrix, and then the labels'. */
  private final List<String> names;

  private final int width;

  private MatrixFile(Matrix matrix, Contents contents, Conventions conventions) {
    this.matrix = matrix;
    this.contents = contents;
    this.conventions = conventions;
    width = matrix.names().size();
    names =
        Duplicates.numbered(
            Stream.concat(
                    conventions.reading().duplicates().marked(matrix.names()).stream(),
                    matrix.labels().stream().map(label -> label.column().name()))
                .toList(),
            '-');
  }

  /** The file, if its first bytes are those of a matrix. */
  public static Optional<TableFile> open(Contents contents, String start, Conventions conventions)
      throws IOException {
    Matrix matrix =
        start.startsWith("\223NUMPY")
            ? NumpyArray.open(contents)
            : start.regionMatches(true, 0, "%%MatrixMarket", 0, 14)
                ? MarketMatrix.open(contents, conventions.reading())
                : start.startsWith("\211HDF") && !contents.isPacked()
                    ? AnnData.open(contents, conventions.reading().sheet())
                    : null;
    return Optional.ofNullable(matrix).map(found -> new MatrixFile(found, contents, conventions));
  }

  static Refusal damaged(Contents contents, String kind, Exception cause) {
    return cause instanceof Refusal refusal
        ? refusal
        : new Refusal(
            contents.name()
                + " is a truncated or damaged "
                + kind
                + " file. Copy or write it again.",
            cause);
  }

  @Override
  public Format format() {
    return matrix.isTurned() ? Format.TURNED : Format.TYPED;
  }

  @Override
  public List<String> fields() {
    return names;
  }

  @Override
  public Survey survey(Journal journal) {
    matrix.describe(journal);
    List<String> renamed =
        IntStream.range(0, width)
            .filter(k -> !Duplicates.unmarked(names.get(k)).equals(matrix.names().get(k)))
            .mapToObj(names::get)
            .toList();
    if (!renamed.isEmpty()) {
      journal.notice(
          "repeated names are numbered: " + Words.names(renamed) + "." + Duplicates.REMEDY);
    }
    List<Matrix.Label> labels = matrix.labels();
    return new Survey(
        Stream.concat(
                IntStream.range(0, labels.size())
                    .mapToObj(
                        k -> Column.scalar(names.get(width + k), labels.get(k).column().kind())),
                IntStream.range(0, width)
                    .mapToObj(k -> new Column(names.get(k), Column.Kind.NUMBER, ARRAY, k, width)))
            .toList(),
        conventions);
  }

  @Override
  public double estimatedRows() {
    return (double) matrix.rows();
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    FileSlice slice = contents.slice();
    return new MatrixRows(
        projection,
        slice.rowAt(slice.start(), matrix.rows()),
        slice.rowAt(slice.end(), matrix.rows()));
  }

  private final class MatrixRows implements Rows {
    private final Projection projection;
    private final int[] numberPlaces;
    private final int[] textPlaces;
    private final Map<Integer, LongFunction<String>> labels = new HashMap<>();
    private final Matrix.Cursor cursor;
    private final double[] all = new double[width];
    private final double[] numbers;
    private final long end;
    private long row;

    MatrixRows(Projection projection, long first, long end) throws IOException {
      this.projection = projection;
      this.end = end;
      row = first - 1;
      Names places = Names.of(names);
      numberPlaces =
          projection.numbers().stream().map(Column::name).mapToInt(places::find).toArray();
      textPlaces = projection.texts().stream().map(Column::name).mapToInt(places::find).toArray();
      numbers = new double[numberPlaces.length];
      boolean decodes = false;
      for (int place :
          IntStream.concat(Arrays.stream(numberPlaces), Arrays.stream(textPlaces)).toArray()) {
        decodes |= place < width;
        if (place >= width) {
          labels.put(place, matrix.labels().get(place - width).texts().run());
        }
      }
      cursor = decodes && first < end ? matrix.read(first, end) : unread -> {};
    }

    @Override
    public boolean next() throws IOException {
      if (++row >= end) {
        return false;
      }
      cursor.next(all);
      for (int k = 0; k < numbers.length; k++) {
        numbers[k] = numberPlaces[k] < width ? all[numberPlaces[k]] : labelValue(k);
      }
      TypedColumns.checkFinite(this, projection.numbers());
      return true;
    }

    private double labelValue(int position) {
      String text = label(numberPlaces[position]);
      double value = Cells.decimal(text);
      if (Double.isNaN(value) && !text.isEmpty()) {
        throw TypedColumns.wrongType(contents.name(), projection.numbers().get(position), true);
      }
      return value;
    }

    private String label(int place) {
      return Objects.requireNonNull(labels.get(place)).apply(row);
    }

    @Override
    public double[] numbers() {
      return numbers;
    }

    @Override
    public String text(int position) {
      int place = textPlaces[position];
      return place < width ? Cells.text(all[place]) : label(place);
    }

    @Override
    public String where() {
      return contents.name() + (matrix.isTurned() ? ", column " : ", row ") + (row + 1);
    }

    @Override
    public void close() throws IOException {
      cursor.close();
    }
  }
}
