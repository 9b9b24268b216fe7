package dev.edgewise.jobs.workflows.library;

import dev.edgewise.jobs.fit.Method;
import dev.edgewise.jobs.options.JobFile;
import dev.edgewise.jobs.options.OptionInfo;
import dev.edgewise.jobs.options.OptionSchema;
import dev.edgewise.jobs.options.TableName;
import dev.edgewise.jobs.results.report.NodeAttributes;
import dev.edgewise.jobs.results.report.ReportOptions;
import dev.edgewise.jobs.workflows.learn.MethodType;
import dev.edgewise.jobs.workflows.learn.Methods;
import dev.edgewise.jobs.workflows.run.CheckpointOptions;
import dev.edgewise.jobs.workflows.run.ReadingOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.annotation.processing.SupportedOptions;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;

/**
 * Writes the library's typed options from the methods' declarations. The build runs it once {@code
 * dev.edgewise.jobs} is compiled, and then compiles the two public packages.
 *
 * <p>It is an annotation processor so that the compiler can run it, and reads no annotation of the
 * sources at hand. Its options are the folder of the templates and the one for the sources.
 */
@SupportedAnnotationTypes("*")
@SupportedOptions({"templates", "sources"})
public final class SourceGenerator extends AbstractProcessor {
  private static final Map<Class<?>, String> PRIMITIVES =
      Map.of(
          Boolean.class, "boolean",
          Integer.class, "int",
          Long.class, "long",
          Double.class, "double");

  @Override
  public SourceVersion getSupportedSourceVersion() {
    return SourceVersion.latestSupported();
  }

  @Override
  public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
    try {
      if (round.processingOver()) {
        generate();
      }
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void generate() throws IOException {
    Set<String> forFiles = new HashSet<>(OptionSchema.namesIn(ReadingOptions.class));
    forFiles.addAll(OptionSchema.namesIn(NodeAttributes.class));
    forFiles.addAll(OptionSchema.namesIn(ReportOptions.class));
    forFiles.add(JobFile.CONFIG);
    StringBuilder onDatasets = new StringBuilder();
    StringBuilder onArrays = new StringBuilder();
    for (MethodType method : Methods.ALL) {
      onDatasets.append(
          learner(method, "DatasetLearner", List.of("Dataset<?>", "Network", "String"), Set.of()));
      onArrays.append(
          learner(
              method,
              method.is(Method.OnEvents.class) ? "ArrayLearner.OnEvents" : "ArrayLearner.OnSignals",
              List.of("Columns", "LearnedGraph"),
              forFiles));
    }
    write("spark/Edgewise", onDatasets);
    write("arrays/Learn", onArrays);
    Map<String, Map<String, OptionInfo>> uses = new TreeMap<>();
    for (MethodType method : Methods.ALL) {
      for (OptionInfo option : offered(method)) {
        uses.computeIfAbsent(option.name(), name -> new LinkedHashMap<>())
            .put(method.name(), option);
      }
    }
    StringBuilder params = new StringBuilder();
    StringBuilder setters = new StringBuilder();
    uses.forEach((name, byMethod) -> param(name, byMethod, params, setters));
    write("spark/OptionParams", params);
    write("spark/OptionSetters", setters);
  }

  /** A library keeps no checkpoints, since it cannot resume. */
  private static List<OptionInfo> offered(MethodType method) {
    List<String> idle = OptionSchema.namesIn(CheckpointOptions.class);
    return method.schema().listed().stream()
        .filter(
            option -> !FitRequest.RESERVED.contains(option.name()) && !idle.contains(option.name()))
        .toList();
  }

  /** A method's class with its setters, and the function that makes one. */
  private static String learner(
      MethodType method, String parent, List<String> tableTypes, Set<String> leftOut) {
    String type = capitalized(method.name());
    StringBuilder setters = new StringBuilder();
    for (OptionInfo option : offered(method)) {
      if (!leftOut.contains(option.name())) {
        for (String value : option.type() == TableName.class ? tableTypes : types(option)) {
          setters.append(
              """

                  /** %s */
                  public %s %s(%s value) {
                    return set("%s", value);
                  }
              """
                  .formatted(html(help(option)), type, camel(option.name()), value, option.name()));
        }
      }
    }
    return """

      /** %1$s */
      public static %2$s %3$s() {
        return new %2$s(FitRequest.of("%4$s"));
      }

      /** The method {@code %4$s} with its options. Each setter returns a copy. */
      public static final class %2$s extends %5$s<%2$s> {
        private %2$s(FitRequest request) {
          super(request, %2$s::new);
        }
    %6$s  }
    """
        .formatted(
            html(method.about().help()),
            type,
            camel(method.name()),
            method.name(),
            parent,
            setters);
  }

  /** Text whose label begins with a single letter, such as {@code L|auto}, may be a number. */
  private static List<String> types(OptionInfo option) {
    String type = PRIMITIVES.getOrDefault(option.type(), "String");
    if (option.list()) {
      return List.of(type.equals("double") ? "double..." : "String...");
    }
    return option.type() == String.class && option.label().matches("[A-Z](\\|.*)?")
        ? List.of(type, "long", "double")
        : List.of(type);
  }

  /** The Param of an option, which is text if the methods give it different types. */
  private static void param(
      String name, Map<String, OptionInfo> byMethod, StringBuilder params, StringBuilder setters) {
    List<String> types =
        byMethod.values().stream().map(option -> types(option).get(0)).distinct().toList();
    String type = types.size() == 1 ? types.get(0) : "String";
    String param =
        type.equals("String")
            ? "Param<String>"
            : capitalized(type.replace("...", "Array")) + "Param";
    Map<String, List<String>> meanings = new LinkedHashMap<>();
    byMethod.forEach(
        (method, option) ->
            meanings.computeIfAbsent(help(option), help -> new ArrayList<>()).add(method));
    String help =
        meanings.entrySet().stream()
            .map(
                meaning ->
                    (meaning.getValue().size() == Methods.ALL.size()
                            ? ""
                            : "For " + String.join(", ", meaning.getValue()) + ": ")
                        + meaning.getKey())
            .collect(Collectors.joining(" "));
    params.append(
        """

          /** %1$s */
          default %2$s %3$s() {
            return new %2$s(this, "%3$s", "%4$s");
          }
        """
            .formatted(html(help), param, camel(name), help.replaceAll("[\\\\\"]", "\\\\$0")));
    setters.append(
        """

          /** Sets {@link #%1$s}. */
          default NetworkEstimator set%2$s(%3$s value) {
            return (NetworkEstimator) set(%1$s(), value%4$s);
          }
        """
            .formatted(camel(name), capitalized(name), type, type.endsWith(".") ? ".clone()" : ""));
  }

  private static String help(OptionInfo option) {
    return option.help()
        + (option.choices().isEmpty()
            ? ""
            : " One of: " + String.join(", ", option.choices()) + ".")
        + option.range().map(range -> " Range: " + option.declared().range() + ".").orElse("");
  }

  /** Help as Javadoc, in which a flag goes by the name of its setter. */
  private static String html(String help) {
    return Pattern.compile("--([a-z][-a-z]*)")
        .matcher(help.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .replaceAll(flag -> "<code>" + camel(flag.group(1)) + "</code>")
        .replace("*/", "*&#47;")
        .replace("@", "&#64;");
  }

  private static String camel(String name) {
    return Pattern.compile("-(.)")
        .matcher(name)
        .replaceAll(dash -> dash.group(1).toUpperCase(Locale.ROOT));
  }

  private static String capitalized(String name) {
    return camel("-" + name);
  }

  /** Adds members at the end of a template. A file that would stay the same is not touched. */
  private void write(String name, CharSequence members) throws IOException {
    Map<String, String> folders = processingEnv.getOptions();
    String template =
        Files.readString(
            Path.of(Objects.requireNonNull(folders.get("templates")), name + ".java.in"));
    String source =
        "// Generated from src/main/templates and the declarations of the options.\n"
            + template.substring(0, template.lastIndexOf('}'))
            + members
            + "}\n";
    Path file =
        Path.of(Objects.requireNonNull(folders.get("sources")), "dev/edgewise", name + ".java");
    if (!Files.exists(file) || !Files.readString(file).equals(source)) {
      Files.createDirectories(file.getParent());
      Files.writeString(file, source);
    }
  }
}
