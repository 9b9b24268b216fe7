package dev.edgewise.jobs.table;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.List;

/**
 * Writes the vertices and edges tables as one GraphML document. Their further columns become
 * attributes.
 *
 * <p>The JDK's XML writer leaves tabs and line breaks in attributes for the reader to turn into
 * spaces, so escaping is done here.
 */
public final class GraphMl {
  private GraphMl() {}

  public static void write(OutputStream file, Table vertices, Table edges, boolean directed)
      throws IOException {
    try (Writer out = new BufferedWriter(new OutputStreamWriter(file, StandardCharsets.UTF_8))) {
      out.write(
          """
          <?xml version="1.0" encoding="UTF-8"?>
          <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          """);
      declare(out, "node", vertices, 1);
      declare(out, "edge", edges, 2);
      out.write("  <graph edgedefault=\"" + (directed ? "directed" : "undirected") + "\">\n");
      elements(out, "node", vertices, List.of("id"));
      elements(out, "edge", edges, List.of("source", "target"));
      out.write("  </graph>\n</graphml>\n");
    }
  }

  private static void declare(Writer out, String element, Table table, int first)
      throws IOException {
    for (Field field : table.fields().subList(first, table.fields().size())) {
      String type =
          switch (field.type()) {
            case TEXT -> "string";
            case NUMBER, ELEMENT -> "double";
            case INTEGER -> "long";
            case BOOLEAN -> "boolean";
          };
      out.write(
          "  <key id=\""
              + key(element, field)
              + "\" for=\""
              + element
              + "\" attr.name=\""
              + escape(field.name())
              + "\" attr.type=\""
              + type
              + "\"/>\n");
    }
  }

  private static void elements(Writer out, String element, Table table, List<String> identity)
      throws IOException {
    table.writeTo(
        row -> {
          out.write("    <" + element);
          for (int k = 0; k < identity.size(); k++) {
            out.write(" " + identity.get(k) + "=\"" + escape(row.texts()[k]) + "\"");
          }
          out.write(">");
          for (int k = identity.size(); k < table.fields().size(); k++) {
            Field field = table.fields().get(k);
            out.write(
                "<data key=\""
                    + key(element, field)
                    + "\">"
                    + escape(row.format(k, field.type()))
                    + "</data>");
          }
          out.write("</" + element + ">\n");
        });
  }

  private static String key(String element, Field field) {
    return element + "_" + escape(field.name());
  }

  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ("<>&\"\t\n\r".indexOf(c) >= 0) {
        escaped.append("&#").append((int) c).append(';');
      } else if (c < ' ' || c >= 0xFFFE) {
        throw new Refusal(
            "the name "
                + Words.quote(text)
                + " holds a control character that XML cannot store. Rename it, or leave graphml"
                + " out of --format.");
      } else {
        escaped.append(c);
      }
    }
    return escaped.toString();
  }
}
