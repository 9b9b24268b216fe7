package dev.edgewise.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.edgewise.jobs.options.OptionValues;
import dev.edgewise.jobs.storage.Storage;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importPaths(
              Cli.PROJECT.resolve("kernels/target/classes"),
              Cli.PROJECT.resolve("jobs/target/classes"));

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.edgewise.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  /** From the front ends down. A package may use only its own row's and those below. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("jobs", "jobs.cli..", "jobs.bridge..", "spark.."),
          List.of("jobs.workflows.."),
          List.of("jobs.methods..", "jobs.results.."),
          List.of("jobs.fit.."),
          List.of("jobs.statistics.."),
          List.of("jobs.signals..", "jobs.context.."),
          List.of("jobs.source.."),
          List.of(
              "jobs.options..",
              "jobs.table..",
              "jobs.engine..",
              "jobs.storage..",
              "jobs.diagnostics.."));

  private static String[] packages(Stream<String> names) {
    return names.map(name -> "dev.edgewise." + name).toArray(String[]::new);
  }

  @Test
  void everyPackageIsInALayerAndUsesNoneAbove() {
    classes()
        .that()
        .resideInAPackage("dev.edgewise.jobs..")
        .should()
        .resideInAnyPackage(packages(LAYERS.stream().flatMap(List::stream)))
        .check(PRODUCT);
    for (int row = 1; row < LAYERS.size(); row++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.get(row).stream()))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(0, row).stream().flatMap(List::stream)))
          .check(PRODUCT);
    }
  }

  @Test
  void theLibraryDoesNotGoThroughTheCommandLine() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.edgewise.spark..", "dev.edgewise.arrays..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.edgewise.jobs", "dev.edgewise.jobs.cli")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.edgewise.jobs.cli")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .check(PRODUCT);
  }

  @Test
  void aMethodSeesNoFlagNoPathAndNoOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.edgewise.jobs.methods..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.hadoop..",
            "java.nio.file..",
            "dev.edgewise.jobs.results..",
            "dev.edgewise.jobs.source.files..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Storage.class, OptionValues.class)
        .check(PRODUCT);
  }

  @Test
  void onlyDatasetsTouchSparkSql() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.edgewise.jobs.source.dataset", "dev.edgewise.spark")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark.sql..")
        .check(PRODUCT);
  }

  /** One class reads which libraries the process has loaded. */
  @Test
  void kernelsKnowNeitherSparkNorFiles() {
    JavaClasses kernels =
        new ClassFileImporter().importPath(Cli.PROJECT.resolve("kernels/target/classes"));
    noClasses()
        .that()
        .doNotHaveSimpleName("ForeignBlas")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.edgewise.jobs..",
            "org.apache.spark..",
            "org.apache.hadoop..",
            "java.nio.file..",
            "java.net..")
        .check(kernels);
    noClasses()
        .that()
        .doNotHaveSimpleName("ForeignBlas")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\.(?!Serializable).*")
        .check(kernels);
  }

  @Test
  void onlyTheCoreCallsBlas() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.edgewise.linalg")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.bytedeco..", "dev.ludovic..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheEngineHandlesRdds() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.edgewise.jobs.engine", "dev.edgewise.jobs.source.dataset", "dev.edgewise.spark")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("org\\.apache\\.spark\\..*(RDD|SparkContext)")
        .check(PRODUCT);
  }

  /** Scala's collections differ between 2.12 and 2.13, and one jar serves both. */
  @Test
  void nothingUsesScalaCollections() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAPackage("scala.collection..")
        .check(PRODUCT);
  }

  @Test
  void packagesNameSubjectsAndSayWhatTheyHold() {
    classes()
        .should()
        .resideOutsideOfPackages("..util..", "..utils..", "..common..")
        .check(PRODUCT);
    assertThat(PRODUCT.stream().map(type -> type.getPackageName().replace('.', '/')).distinct())
        .allMatch(
            name ->
                Stream.of("kernels", "jobs")
                    .anyMatch(
                        module ->
                            Files.exists(
                                Cli.PROJECT.resolve(
                                    module + "/src/main/java/" + name + "/package-info.java"))));
  }
}
