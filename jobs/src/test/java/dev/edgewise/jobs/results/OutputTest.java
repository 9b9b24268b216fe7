package dev.edgewise.jobs.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.storage.FormulaGuard;
import dev.edgewise.linalg.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

class OutputTest {
  private static final String LEARN = "learn neighborhood --lambda 0.1 --input";
  private static final List<String> NAMES =
      List.of("=SUM(A1)", "a,\"b\"\nc", "<&>é中", "007", "-x", "@", " padded ", "-1.5");

  @TempDir Path folder;
  private Cli cli;
  private Path signals;

  @BeforeEach
  void prepare() throws IOException {
    cli = new Cli(folder);
    signals =
        cli.file(
            Tables.csv(
                NAMES.stream().map(name -> '"' + name.replace("\"", "\"\"") + '"').toList(),
                Samples.correlated(61, 100, NAMES.size(), 1)));
  }

  @Test
  void allFormatsHoldTheSameGraphAndNamesStayText() throws Exception {
    Result result = cli.run(LEARN, signals, "--format", "csv,parquet,graphml");
    assertThat(result.column("vertices", "id"))
        .containsExactly(
            "'=SUM(A1)", "a,\"b\"\nc", "<&>é中", "007", "'-x", "'@", " padded ", "-1.5");
    assertThat(
            Cli.sql()
                .read()
                .parquet(result.folder().resolve("vertices").toString())
                .collectAsList())
        .extracting(row -> row.getString(0))
        .isEqualTo(NAMES);

    List<Row> edges =
        Cli.sql()
            .read()
            .parquet(result.folder().resolve("edges").toString())
            .select("src", "dst", "weight")
            .collectAsList();
    assertThat(edges.stream().mapToDouble(row -> row.getDouble(2)).toArray())
        .isNotEmpty()
        .isEqualTo(result.numbers("edges", "weight"));
    NodeList elements =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(result.folder().resolve("graph.graphml").toFile())
            .getElementsByTagName("edge");
    assertThat(
            IntStream.range(0, elements.getLength())
                .mapToObj(k -> (Element) elements.item(k))
                .map(
                    edge ->
                        List.<Object>of(
                            edge.getAttribute("source"),
                            edge.getAttribute("target"),
                            Double.valueOf(edge.getTextContent()))))
        .isEqualTo(edges.stream().map(row -> List.of(row.get(0), row.get(1), row.get(2))).toList());

    Cli.Outcome readBack =
        Cli.execute(
            "evaluate --input", result.folder(), "--truth", result.folder().resolve("edges.csv"));
    assertThat(readBack.out()).containsPattern("f1 +1.0000");
  }

  @Property(tries = 500, seed = "62")
  void theFormulaGuardIsUndoneExactly(
      @ForAll
          @net.jqwik.api.constraints.Chars({'\'', '=', '-', '+', '@', '1', 'a', ' ', '\t'})
          @net.jqwik.api.constraints.StringLength(max = 5)
          String text) {
    assertThat(FormulaGuard.remove(FormulaGuard.add(text))).isEqualTo(text);
    assertThat(FormulaGuard.add(text)).doesNotMatch("\\s*([=+@].*|-.*\\D.*)");
  }

  @Test
  void anEarlierResultSurvivesEverythingButASuccessfulOverwrite() throws IOException {
    Path output = cli.run(LEARN, signals).folder();
    Path broken = cli.file("a,b\n1,2\n2,1.2.3\n3,1\n");
    Path unwritable = cli.file("a,b\1\n1,2\n2,4\n3,1\n");
    Map<Path, String> before = Tables.contents(folder);
    assertThat(Cli.execute(LEARN, signals, "--output", output).err())
        .contains("exists", "--overwrite")
        .doesNotContain("plan");
    assertThat(Cli.execute(LEARN, broken, "--output", output, "--overwrite").status()).isEqualTo(2);
    assertThat(
            Cli.execute(
                    LEARN, unwritable, "--output", output, "--overwrite", "--format", "csv,graphml")
                .err())
        .contains("XML cannot store");
    assertThat(
            Cli.execute(LEARN, output.resolve("edges.csv"), "--output", output, "--overwrite")
                .err())
        .contains("holds the input");
    assertThat(
            Cli.execute(LEARN, folder.resolve("f*/vertices.csv"), "--output", output, "--overwrite")
                .err())
        .contains("holds the input");
    assertThat(Tables.contents(folder)).isEqualTo(before);

    assertThat(
            Cli.execute(LEARN, signals, "--output", output, "--overwrite", "--format", "parquet")
                .status())
        .isZero();
    assertThat(output.toFile().list())
        .containsExactlyInAnyOrder(
            "manifest.json", "vertices", "edges", "coefficients", "report.html");
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("."));
  }

  @Test
  void nothingOfTheUsersIsEverReplaced() throws IOException {
    Path withNotes = cli.run(LEARN, signals).folder();
    Files.writeString(withNotes.resolve("notes.txt"), "mine");
    Path foreign = Files.createDirectory(cli.fresh(""));
    Files.writeString(foreign.resolve("manifest.json"), "{\"format_version\": 1}");
    Path nested = cli.run(LEARN, signals, "--format", "parquet").folder();
    Files.writeString(nested.resolve("edges/mine.parquet"), "mine");
    Path plainFile = cli.file("mine");
    Map<Path, String> before = Tables.contents(folder);
    for (Path output : List.of(withNotes, nested, foreign, plainFile, plainFile.resolve("below"))) {
      assertThat(Cli.execute(LEARN, signals, "--output", output, "--overwrite").status())
          .isEqualTo(2);
    }
    assertThat(Tables.contents(folder)).isEqualTo(before);
  }

  @Test
  void anEmptyFolderANewTreeAndALinkAreWrittenTo() throws IOException {
    Path empty = Files.createDirectory(cli.fresh(""));
    Files.setPosixFilePermissions(
        empty, java.nio.file.attribute.PosixFilePermissions.fromString("rwx------"));
    Path link = Files.createSymbolicLink(cli.fresh(""), Files.createDirectory(cli.fresh("")));
    for (Path output : List.of(empty, link, folder.resolve("a [b]/10:30 é/c"))) {
      assertThat(Cli.execute(LEARN, signals, "--output", output).err()).doesNotContain("error");
      assertThat(output.resolve("manifest.json")).exists();
    }
    assertThat(link).isSymbolicLink();
    assertThat(empty.toFile().list()).noneMatch(name -> name.startsWith("."));
    assertThat(Cli.execute(LEARN, signals, "--output", empty, "--overwrite").status()).isZero();
    assertThat(Files.getPosixFilePermissions(empty)).hasSize(3);
  }
}
