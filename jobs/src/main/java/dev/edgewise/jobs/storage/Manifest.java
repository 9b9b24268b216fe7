package dev.edgewise.jobs.storage;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Secrets;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The file that makes a folder a finished piece of Edgewise output, and says what it holds. */
public record Manifest(Path folder, JsonNode fields) {
  public static final String FILE = "manifest.json";
  public static final int FORMAT_VERSION = 1;

  private static final String TOOL = "edgewise";

  /** Loads on first use, which takes a tenth of a second. */
  private static final class Json {
    static final ObjectMapper MAPPER = new ObjectMapper();
  }

  /** What a folder holds. */
  public enum Kind {
    GRAPH,
    MOMENTS,
    SIMULATION,
    EVALUATION,
    ANALYSIS,
    COMPARISON
  }

  /** The manifest of a folder that Edgewise wrote. One of a newer format is refused. */
  public static Optional<Manifest> find(Storage storage, Path folder) throws IOException {
    Path file = new Path(folder, FILE);
    if (!storage.holds(folder, FILE)) {
      return Optional.empty();
    }
    JsonNode fields;
    try (InputStream in = storage.open(file)) {
      fields = Json.MAPPER.readTree(in);
    } catch (JsonProcessingException e) {
      throw new Refusal(
          Storage.display(file)
              + " is damaged: it is not JSON. Make that folder again, or name another.",
          e);
    }
    if (!fields.path("tool").asText().equals(TOOL)) {
      return Optional.empty();
    }
    checkVersion(folder, fields.path("format_version").asInt(), FORMAT_VERSION);
    for (JsonNode entry : fields.path("files")) {
      if (!entry.asText().matches("\\w[-\\w.]*")) {
        throw new Refusal(
            Storage.display(file)
                + " is damaged: it lists "
                + Words.quote(entry.asText())
                + ". Make that folder again, or name another.");
      }
    }
    return Optional.of(new Manifest(folder, fields));
  }

  /** Refuses a stored format that this release does not know. */
  public static void checkVersion(Path stored, int found, int newest) {
    if (found < 1 || found > newest) {
      throw new Refusal(
          Storage.display(stored)
              + " has format version "
              + found
              + ", and this Edgewise reads versions up to "
              + newest
              + ". Open it with a newer Edgewise.");
    }
  }

  public static void write(Storage storage, Path folder, Kind kind, Map<String, ?> contents)
      throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("tool", TOOL);
    fields.put("format_version", FORMAT_VERSION);
    fields.put("kind", Words.of(kind));
    fields.putAll(contents);
    storage.write(new Path(folder, FILE), json(fields));
  }

  /** A value as indented JSON, less any credentials. */
  public static byte[] json(Object value) throws IOException {
    return (Secrets.hide(print(value)) + "\n").getBytes(StandardCharsets.UTF_8);
  }

  /** A value as indented JSON. */
  public static String print(Object value) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
      write(value, out);
    }
    return text.toString();
  }

  public static JsonNode parse(String json) throws IOException {
    return Json.MAPPER.readTree(json);
  }

  /** The usual values are written without the mapper, so that a small run never loads it. */
  private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
    if (value instanceof Map<?, ?> fields) {
      out.writeStartObject();
      for (Map.Entry<?, ?> field : fields.entrySet()) {
        out.writeFieldName(field.getKey().toString());
        write(field.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (value == null
        || value instanceof String
        || value instanceof Number
        || value instanceof Boolean) {
      out.writeObject(value);
    } else {
      Json.MAPPER.writeValue(out, value);
    }
  }

  /** The value that an option had, by its name without dashes. */
  public JsonNode parameter(String option) {
    return fields.path("parameters").path(option);
  }

  /** The same as it would be given; none if it had no value. */
  public List<String> texts(String option) {
    JsonNode value = parameter(option);
    List<String> texts = new ArrayList<>();
    (value.isValueNode() && !value.isNull() ? List.of(value) : value)
        .forEach(item -> texts.add(item.asText()));
    return texts;
  }

  /** Refuses a folder that was replaced since this was read from it. */
  public void checkCurrent(Storage storage) throws IOException {
    if (find(storage, folder).filter(now -> now.fields.equals(fields)).isEmpty()) {
      throw new Refusal(
          Storage.display(folder) + " was replaced while it was read. Run this again.");
    }
  }

  public boolean is(Kind kind) {
    return fields.path("kind").asText().equals(Words.of(kind));
  }

  /** A list of strings, such as {@code files} or {@code warnings}. */
  public List<String> strings(String key) {
    List<String> strings = new ArrayList<>();
    fields.path(key).forEach(item -> strings.add(item.asText()));
    return strings;
  }

  public boolean has(String table) {
    return strings("files").contains(table) || strings("files").contains(table + ".csv");
  }

  /** Where a table lies, in Parquet if it was written in both formats. */
  public Path table(String name) {
    List<String> files = strings("files");
    return Stream.of(name, name + ".csv")
        .filter(files::contains)
        .findFirst()
        .map(file -> new Path(folder, file))
        .orElseThrow(
            () ->
                new Refusal(
                    Storage.display(folder)
                        + " is Edgewise output of the kind "
                        + fields.path("kind")
                        + ", and has no table "
                        + Words.quote(name)
                        + " in CSV or Parquet. It holds "
                        + Words.names(files)
                        + "."));
  }
}
