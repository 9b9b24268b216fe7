package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Cells;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.ForwardingRows;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.source.lake.DeltaTable;
import java.io.IOException;
import java.io.Serializable;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The columns that partition folders such as {@code day=2024-03-31} hold in their names.
 *
 * @param depth how many of a path's leading names are the input's own, and so no partitions
 * @param delta the table whose log has their values instead, if there is one
 */
record FolderColumns(List<String> keys, int depth, @Nullable DeltaTable delta)
    implements Serializable {
  /** The keys that every file lies under, and that are no stored columns. */
  static FolderColumns of(Path input, List<FileSlice> files, List<String> stored) {
    int depth =
        (int)
            Arrays.stream(input.toUri().getPath().split("/"))
                .takeWhile(name -> !name.matches("(?s).*[*?{].*"))
                .count();
    FolderColumns all = new FolderColumns(List.of(), depth, null);
    Set<String> keys = new LinkedHashSet<>(all.values(files.get(0)).keySet());
    files.forEach(file -> keys.retainAll(all.values(file).keySet()));
    stored.forEach(keys::remove);
    return new FolderColumns(List.copyOf(keys), depth, null);
  }

  /** A file's rows, with these columns among their texts where the projection has them. */
  Rows rows(TableFile file, FileSlice slice, Projection projection, boolean withEmpty)
      throws IOException {
    for (Column column : keys.isEmpty() ? List.<Column>of() : projection.numbers()) {
      if (keys.contains(column.field())) {
        throw new Refusal(
            Words.quote(column.name())
                + " comes from folder names, so it can order or name rows but cannot give values."
                + " Leave it out.");
      }
    }
    List<Column> texts = projection.texts();
    List<Column> stored = texts.stream().filter(column -> !keys.contains(column.field())).toList();
    Rows rows = file.rows(new Projection(projection.numbers(), stored), withEmpty);
    if (stored.size() == texts.size()) {
      return rows;
    }
    Map<String, String> values = values(slice);
    return new Joined(
        rows,
        texts.stream().mapToInt(stored::indexOf).toArray(),
        texts.stream().map(column -> values.getOrDefault(column.field(), "")).toList());
  }

  private Map<String, String> values(FileSlice file) {
    if (delta != null) {
      return delta.entry(file.path()).partition();
    }
    Map<String, String> values = new LinkedHashMap<>();
    Arrays.stream(file.path().getParent().toUri().getPath().split("/"))
        .skip(depth)
        .map(name -> name.split("=", 2))
        .filter(pair -> pair.length == 2 && !pair[0].isEmpty())
        .forEach(
            pair ->
                values.put(
                    unescaped(pair[0]),
                    pair[1].equals("__HIVE_DEFAULT_PARTITION__") ? "" : unescaped(pair[1])));
    return values;
  }

  private static String unescaped(String name) {
    return URLDecoder.decode(
        name.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
  }

  /** Each text is at a position of the file's own, or at -1 is a constant. */
  private static final class Joined extends ForwardingRows {
    private final int[] positions;
    private final List<String> constants;

    Joined(Rows rows, int[] positions, List<String> constants) {
      super(rows);
      this.positions = positions;
      this.constants = constants;
    }

    @Override
    public String text(int position) {
      return positions[position] < 0 ? constants.get(position) : rows.text(positions[position]);
    }

    @Override
    public boolean isMissing(int position) {
      return positions[position] < 0
          ? Cells.isMissing(constants.get(position))
          : rows.isMissing(positions[position]);
    }
  }
}
