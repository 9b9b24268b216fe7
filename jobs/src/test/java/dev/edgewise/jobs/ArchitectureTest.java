package dev.edgewise.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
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
