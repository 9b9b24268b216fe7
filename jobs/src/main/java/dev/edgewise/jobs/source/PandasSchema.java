package dev.edgewise.jobs.source;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgewise.jobs.diagnostics.Journal;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What pandas says of a frame that it wrote as Parquet or Arrow. */
public record PandasSchema(Set<String> index, int levels) {
  /** An item of a tuple as Python prints it. */
  private static final Pattern ITEM =
      Pattern.compile("\\G[(,] ?(?:'((?:[^'\\\\]|\\\\.)*+)'|\"([^\"]*+)\"|([^,()'\"]++))");

  /** From its metadata, if the file has any. */
  public static PandasSchema of(@Nullable String json) throws IOException {
    JsonNode said = json == null ? MissingNode.getInstance() : new ObjectMapper().readTree(json);
    Set<String> index = new HashSet<>();
    said.path("index_columns").forEach(name -> index.add(name.asText()));
    return new PandasSchema(index, said.path("column_indexes").size());
  }

  public boolean isIndex(String field) {
    return index.contains(field);
  }

  /** The columns, of which those that are stored under a tuple get a name from its levels. */
  public List<Column> named(List<Column> columns, Reading reading, String source, Journal journal) {
    List<Column> tuples =
        columns.stream().filter(column -> levels > 1 && labels(column).size() == levels).toList();
    // An index that became a column has only its first label.
    List<Column> data =
        tuples.stream().filter(column -> !labels(column).get(levels - 1).isEmpty()).toList();
    if (data.isEmpty()) {
      return columns;
    }
    LevelNames found =
        LevelNames.of(
            IntStream.range(0, levels)
                .mapToObj(level -> data.stream().map(column -> labels(column).get(level)).toList())
                .toList(),
            true,
            reading.columnGroup(),
            source);
    journal.notice(source + ": " + found.remark() + ".");
    if (!found.groups().isEmpty()) {
      journal.warn(source + ": every column is a node. " + found.choices());
    }
    Map<Column, String> names = new HashMap<>();
    tuples.forEach(column -> names.put(column, labels(column).get(0)));
    IntStream.range(0, data.size())
        .forEach(k -> names.put(data.get(k), found.kept().get(k) ? found.names().get(k) : ""));
    return columns.stream()
        .filter(column -> !"".equals(names.get(column)))
        .map(
            column ->
                new Column(
                    names.getOrDefault(column, column.name()),
                    column.kind(),
                    column.field(),
                    column.element(),
                    column.length()))
        .toList();
  }

  private static List<String> labels(Column column) {
    return ITEM.matcher(column.name())
        .results()
        .map(
            item ->
                item.group(1) != null
                    ? item.group(1).replaceAll("\\\\(.)", "$1")
                    : item.group(item.group(2) != null ? 2 : 3))
        .toList();
  }
}
