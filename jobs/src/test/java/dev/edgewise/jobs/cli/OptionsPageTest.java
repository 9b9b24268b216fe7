package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.options.OptionInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Holds the manual's options against their declarations. */
class OptionsPageTest {
  /** Of spark-submit, the scripts and Maven. */
  private static final Set<String> FOREIGN =
      Set.of("--help", "--advise", "--alone", "--deploy-mode", "--files", "--jars");

  /** Each option's row, with the commands that have it. */
  private static Map<String, Set<String>> rows() {
    Map<String, Set<String>> rows = new TreeMap<>();
    Catalogue.all()
        .forEach(
            command ->
                command
                    .schema()
                    .get()
                    .listed()
                    .forEach(
                        option ->
                            rows.computeIfAbsent(row(option), row -> new LinkedHashSet<>())
                                .add(command.about().name())));
    return rows;
  }

  private static String row(OptionInfo option) {
    String typed =
        option.declared().positional()
            ? option.label()
            : option.flag() + (option.isSwitch() ? "" : " " + option.label());
    return "| `" + (typed + "` \0 " + option.help()).replace("|", "\\|").replace('\0', '|');
  }

  @Test
  void theListOfOptionsIsCurrent() throws IOException {
    Map<String, List<String>> groups = new LinkedHashMap<>();
    Catalogue.all()
        .forEach(
            command ->
                groups
                    .computeIfAbsent(command.words().get(0), word -> new ArrayList<>())
                    .add(command.about().name()));
    String page =
        rows().entrySet().stream()
            .map(
                row ->
                    row.getKey()
                        + " | "
                        + groups.entrySet().stream()
                            .map(group -> among(group.getKey(), group.getValue(), row.getValue()))
                            .filter(words -> !words.isEmpty())
                            .collect(Collectors.joining(", "))
                        + " |\n")
            .collect(
                Collectors.joining(
                    "",
                    "# Options\n\n"
                        + "This list is made from the declarations. `--help` gives those of one"
                        + " command. Methods that do not iterate also accept\n"
                        + "`--tol`, `--max-iterations` and `--strict`, to no effect, so"
                        + " that a script can pass the same to all.\n\n"
                        + "| option | meaning | commands |\n"
                        + "| --- | --- | --- |\n",
                    ""));
    Path current = Files.writeString(Path.of("target/options.md"), page);
    assertThat(Files.readString(Cli.PROJECT.resolve("docs/options.md")).equals(page))
        .as("docs/options.md is a copy of %s", current.toAbsolutePath())
        .isTrue();
  }

  @Test
  void theManualNamesOnlyOptionsThatExistAndLinksOnlyToPagesThatDo() throws IOException {
    String declared = String.join(" ", rows().keySet());
    for (Path page : Cli.pages()) {
      String text = Files.readString(page);
      assertThat(
              Pattern.compile("(?<![-\\w#])--[a-z][-a-z]*")
                  .matcher(text)
                  .results()
                  .map(flag -> flag.group()))
          .as("%s", page)
          .allMatch(
              flag ->
                  FOREIGN.contains(flag)
                      || declared.contains("`" + flag + " ")
                      || declared.contains("`" + flag + "`"));
      Pattern.compile("]\\(([^)#]*)(#[^)]*)?\\)")
          .matcher(text)
          .results()
          .forEach(
              link -> {
                Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
                assertThat(target).exists();
                if (link.group(2) != null) {
                  assertThat(target)
                      .content()
                      .containsPattern(
                          "(?im)^#+ " + link.group(2).substring(1).replace("-", "[- ]") + "$");
                }
              });
    }
  }

  /** Those members of a group that have an option, or the group less those that do not. */
  private static String among(String group, List<String> members, Set<String> having) {
    List<String> with = members.stream().filter(having::contains).toList();
    List<String> without = members.stream().filter(member -> !having.contains(member)).toList();
    return without.isEmpty()
        ? group
        : without.size() < 4 && with.size() > 4
            ? group + " (not " + String.join(", ", without) + ")"
            : String.join(", ", with);
  }
}
