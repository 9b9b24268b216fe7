package dev.edgewise.jobs.source.dataset;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StringType;

/**
 * The first object of a JSON file. Spark sorts the keys, and takes a column with one bad cell for
 * text.
 *
 * @param isArray whether the objects are the items of one array, and not lines
 */
record JsonStart(boolean isArray, List<String> keys, Set<String> numeric) {
  static JsonStart of(Storage storage, FileStatus file) throws IOException {
    Contents contents = Contents.of(storage, FileSlice.whole(file), null);
    List<String> keys = new ArrayList<>();
    Set<String> numeric = new HashSet<>();
    try (JsonParser parser =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build()
            .createParser(contents.open())) {
      boolean array = parser.nextToken() == JsonToken.START_ARRAY;
      boolean object =
          (array ? parser.nextToken() : parser.currentToken()) == JsonToken.START_OBJECT;
      boolean nested = true;
      while (object && parser.nextToken() == JsonToken.FIELD_NAME) {
        keys.add(parser.currentName());
        nested &= parser.nextToken() == JsonToken.START_OBJECT;
        if (parser.currentToken().isNumeric()) {
          numeric.add(parser.currentName());
        }
        parser.skipChildren();
      }
      if (nested) {
        throw new Refusal(
            contents.name()
                + " has no JSON object for each row. In pandas: to_json(FILE, orient='records',"
                + " lines=True).");
      }
      return new JsonStart(array, keys, numeric);
    } catch (JsonProcessingException e) {
      throw new Refusal(
          contents.name()
              + " does not begin as JSON: "
              + e.getOriginalMessage()
              + ". If it is another format, rename it.",
          e);
    }
  }

  /** The rows with their columns in the file's order. */
  Dataset<Row> arranged(Dataset<Row> rows, String source) {
    List<String> spoilt =
        Arrays.stream(rows.schema().fields())
            .filter(
                field -> field.dataType() instanceof StringType && numeric.contains(field.name()))
            .map(org.apache.spark.sql.types.StructField::name)
            .toList();
    if (!spoilt.isEmpty()) {
      throw new Refusal(
          source
              + " has both numbers and text under "
              + Words.names(spoilt)
              + ". Correct the text, or write null for a gap.");
    }
    Set<String> all = new LinkedHashSet<>(List.of(rows.columns()));
    return rows.select(
        Stream.concat(keys.stream().filter(all::contains), all.stream())
            .distinct()
            .map(Sql::column)
            .toArray(org.apache.spark.sql.Column[]::new));
  }
}
