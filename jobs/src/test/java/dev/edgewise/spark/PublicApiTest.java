package dev.edgewise.spark;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.edgewise.jobs.Cli;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Holds the two public packages against the list of what they promise. A line of the list is a
 * signature, in which {@code #} is the type itself, and then the types that have it.
 */
class PublicApiTest {
  private static final Path LIST = Cli.PROJECT.resolve("jobs/src/test/resources/public-api.txt");
  private static final String OF = " @ ";

  private static final Map<String, Set<String>> PRESENT = new TreeMap<>();

  @BeforeAll
  static void findSignatures() {
    for (JavaClass found :
        new ClassFileImporter()
            .importPaths(
                Stream.of("kernels/%s/arrays", "jobs/%s/arrays", "jobs/%s/spark")
                    .map(path -> Cli.PROJECT.resolve(path.formatted("target/classes/dev/edgewise")))
                    .toList())) {
      Class<?> type = found.reflect();
      if (Modifier.isPublic(type.getModifiers())) {
        for (String signature : signatures(type).toList()) {
          PRESENT
              .computeIfAbsent(
                  signature.replaceAll(Pattern.quote(type.getName()) + "(?![\\w$])\\.?", "#"),
                  key -> new TreeSet<>())
              .add(type.getName().replace("dev.edgewise.", ""));
        }
      }
    }
  }

  private static Stream<String> signatures(Class<?> type) {
    return Stream.of(
            Stream.of(type.toGenericString()),
            Stream.concat(
                    Stream.ofNullable(type.getGenericSuperclass()),
                    Arrays.stream(type.getGenericInterfaces()))
                .map(parent -> "is " + parent.getTypeName()),
            visible(type.getDeclaredFields()).map(Field::toGenericString),
            visible(type.getDeclaredConstructors()).map(Constructor::toGenericString),
            visible(type.getDeclaredMethods()).map(Method::toGenericString))
        .flatMap(some -> some);
  }

  private static <M extends Member> Stream<M> visible(M[] members) {
    return Arrays.stream(members)
        .filter(
            member ->
                !member.isSynthetic()
                    && (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0);
  }

  private static Set<String> promises(List<String> lines) {
    return lines.stream()
        .map(line -> line.split(OF))
        .flatMap(line -> Arrays.stream(line[1].split(" ")).map(type -> line[0] + OF + type))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Test
  void everyPromiseIsKeptAndEveryPublicSignatureIsListed() throws IOException {
    List<String> lines =
        PRESENT.entrySet().stream()
            .map(entry -> entry.getKey() + OF + String.join(" ", entry.getValue()))
            .toList();
    Set<String> present = promises(lines);
    Set<String> listed = promises(Files.readAllLines(LIST));
    assertThat(listed.stream().filter(promise -> !present.contains(promise)))
        .as("signatures that programs rely on, and that are gone")
        .isEmpty();
    Path complete = Files.write(Cli.PROJECT.resolve("jobs/target/public-api.txt"), lines);
    assertThat(present.stream().filter(promise -> !listed.contains(promise)))
        .as("new signatures. To promise them, copy %s to %s", complete, LIST)
        .isEmpty();
  }

  @Test
  void noSignatureNamesAnInternalClass() {
    assertThat(PRESENT.keySet())
        .isNotEmpty()
        .noneMatch(Pattern.compile("dev\\.edgewise\\.(?!spark\\.|arrays\\.)").asPredicate());
  }
}
