package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.Result;
import dev.edgewise.jobs.Tables;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.dataset.DatasetTable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that other libraries wrote. {@code tables/containers.py} makes them. */
class ContainersTest {
  private static final double[][] X =
      IntStream.range(0, 30)
          .mapToObj(
              t ->
                  IntStream.range(0, 4)
                      .mapToDouble(i -> Math.max(0, (t * t * (i + 3) + 7 * t * i + i) % 11 - 4))
                      .toArray())
          .toArray(double[][]::new);
  private static final List<String> NAMES = List.of("a", "b", "c", "d");

  @TempDir static Path folder;
  private static Cli cli;

  @BeforeAll
  static void unpack() throws IOException {
    cli = new Cli(folder);
    try (ZipInputStream zip =
        new ZipInputStream(ContainersTest.class.getResourceAsStream("/tables/containers.zip"))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Files.copy(zip, folder.resolve(entry.getName()));
      }
    }
  }

  private static void assertGraph(Path file, String words, List<String> names) throws IOException {
    Result result = cli.learn("correlation --fdr 1 " + words, file);
    assertThat(result.column("vertices", "id")).isEqualTo(names);
    result.assertSameGraph(cli.learn("correlation --fdr 1", cli.file(Tables.csv(names, X))), 1e-12);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rows-f8.npy",
        "rows-f4.npy",
        "rows-f2.npy",
        "rows-i8.npy",
        "rows-u2.npy",
        "rows-i1.npy",
        "columns.npy",
        "sparse.mtx",
        "dense.mtx",
        "lz4.feather",
        "zstd.feather",
        "uncompressed.feather",
        "close.parquet",
        "close.csv",
        "close.xlsx"
      })
  void everyCutGivesTheValues(String name) throws IOException {
    Read read = Read.of(folder.resolve(name));
    assertThat(read.nodes()).isEqualTo(name.matches(".*(npy|mtx)") ? Tables.names(4) : NAMES);
    for (int parts : new int[] {1, 3, 50}) {
      assertThat(read.numbers(parts)).isDeepEqualTo(X);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"dense.h5ad", "csr.h5ad", "csc.h5ad"})
  void annDataHasItsMatrixItsLayersAndItsLabels(String name) throws IOException {
    Path file = folder.resolve(name);
    assertGraph(file, "", NAMES);
    double[][] all = Read.of(file).numbers(4);
    assertThat(all[29]).startsWith(43.5).endsWith(X[29]);
    Result twice = cli.run("moments --format csv --sheet twice --input", file);
    assertThat(twice.numbers("vertices", "mean")[1])
        .isCloseTo(
            Arrays.stream(X).mapToDouble(row -> 2 * row[1]).average().orElseThrow(),
            org.assertj.core.api.Assertions.within(1e-12));
    assertThat(
            cli.learn("correlation --fdr 1 --period-column batch", file).column("edges", "period"))
        .containsOnly("x", "y");
  }

  @ParameterizedTest
  @ValueSource(strings = {"both.csv", "both.xlsx", "both.parquet"})
  void namesThatRecurUnderGroupsAreChosenAmong(String name) throws IOException {
    Path file = folder.resolve(name);
    assertThat(
            name.endsWith("parquet")
                ? cli.learn("correlation", file).warnings()
                : cli.refusal("learn correlation --input", file))
        .contains("--column-group 'Close'", "--column-group all");
    assertGraph(file, "--column-group Close", NAMES);
    assertThat(cli.learn("correlation --column-group all", file).column("vertices", "id"))
        .hasSize(8)
        .contains("Volume_d");
  }

  @Test
  void theStoredNamesOfTwoLevelsStillChooseColumns() {
    assertThat(
            cli.learn(
                    "correlation", folder.resolve("close.parquet"), "--exclude", "('Close'\\, 'b')")
                .column("vertices", "id"))
        .containsExactly("a", "c", "d");
  }

  @Test
  void nameFilesSayWhichSideOfAMarketMatrixTheNodesAre() throws IOException {
    Path cells = Files.createDirectory(cli.fresh(""));
    List<String> entries = new ArrayList<>();
    for (int k = 0; k < 120; k++) {
      if (X[k % 30][k / 30] != 0) {
        entries.add((k / 30 + 1) + " " + (k % 30 + 1) + " " + (int) X[k % 30][k / 30]);
      }
    }
    Collections.shuffle(entries, new java.util.Random(1));
    String head =
        "%%MatrixMarket matrix coordinate integer general\n"
            + "%metadata_json: {\"a\": \"b\", \"c\": 2}\n"
            + "4 30 "
            + entries.size()
            + "\n";
    Path matrix =
        Files.writeString(cells.resolve("GSM1_matrix.mtx"), head + String.join("\n", entries));
    Files.writeString(cells.resolve("GSM1_genes.tsv"), "E1\ta\nE2\tb\nE3\tc\nE4\ta\n");
    Files.write(cells.resolve("GSM1_barcodes.tsv"), Tables.names(30));
    assertGraph(cells, "", List.of("a", "b", "c", "a-1"));
    assertGraph(matrix, "--layout nodes", List.of("a", "b", "c", "a-1"));
    assertThat(cli.learn("correlation --duplicates sum", cells).column("vertices", "id"))
        .containsExactly("a", "b", "c");
    Files.writeString(matrix, head + String.join("\n", entries.subList(1, entries.size())));
    assertThat(cli.refusal("learn correlation --input", cells)).contains("truncated");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "xz", "zstd"})
  void packedTextIsReadWholeOrRefused(String codec) throws Exception {
    Path file = cli.fresh(".bin");
    try (OutputStream out =
        new CompressorStreamFactory()
            .createCompressorOutputStream(codec, Files.newOutputStream(file))) {
      out.write(Tables.csv(NAMES, X).getBytes(StandardCharsets.UTF_8));
    }
    assertThat(Read.of(file).numbers(3)).isDeepEqualTo(X);
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length - 12));
    assertThatThrownBy(() -> Read.of(file)).hasMessageContaining("truncated or damaged");
  }

  @Test
  void anArchiveOfSeveralTablesNeedsAChoice() throws IOException {
    Path archive = folder.resolve("two.npz");
    assertThat(cli.refusal("learn correlation --input", archive))
        .contains("'x.npy', 'other.npy'", "--sheet");
    assertGraph(archive, "--sheet x", Tables.names(4));
  }

  @Test
  void anArchiveThatExpandsPastTheLimitIsRefusedUnread() throws IOException {
    Path file = cli.fresh(".zip");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.putNextEntry(new ZipEntry("a.csv"));
      zip.write(Tables.csv(NAMES, X).getBytes(StandardCharsets.UTF_8));
    }
    assertGraph(file, "", NAMES);
    byte[] bytes = Files.readAllBytes(file);
    // The highest byte of the size in the central directory.
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("PK\1\2") + 27] = 0x7F;
    assertThat(cli.refusal("learn correlation --input", Files.write(file, bytes)))
        .contains("500 times its size");
  }

  @ParameterizedTest
  @ValueSource(strings = {"rows-f8.npy", "csr.h5ad", "lz4.feather"})
  void aCutFileIsRefused(String name) throws IOException {
    byte[] bytes = Files.readAllBytes(folder.resolve(name));
    assertThat(
            cli.refusal(
                "learn correlation --input",
                Files.write(cli.fresh(name), Arrays.copyOf(bytes, bytes.length / 3))))
        .contains("truncated or damaged");
  }

  @Test
  void whatIsNotReadIsNamedWithAWayToConvertIt() throws IOException {
    Map<String, String> formats =
        Map.of(
            "<stata_dta><header>",
            "read_stata",
            "$FL2@(#) SPSS",
            "read_sav",
            "X\n\0\0\0\3",
            "readRDS",
            "MATLAB 5.0 MAT-file",
            "writematrix");
    for (Map.Entry<String, String> format : formats.entrySet()) {
      assertThat(
              cli.refusal("learn correlation --input", cli.file(format.getKey() + "\0".repeat(9))))
          .contains(format.getValue());
    }
    assertThat(cli.refusal("learn correlation --input", folder.resolve("cube.npy")))
        .contains("two dimensions");
  }

  private static List<List<Object>> cells(SourceTable table, Scan scan) throws IOException {
    List<List<Object>> cells = new ArrayList<>();
    Projection all =
        new Projection(
            table.columns().stream().filter(Column::isNumeric).toList(),
            table.columns().stream().filter(column -> !column.isElement()).toList());
    for (int part = 0; part < scan.parts(); part++) {
      try (Rows rows = scan.read(part, all)) {
        while (rows.next()) {
          cells.add(
              List.of(
                  Arrays.toString(rows.numbers()),
                  IntStream.range(0, all.texts().size()).mapToObj(rows::text).toList()));
        }
      }
    }
    return cells;
  }

  @Test
  void everyEncodingPageVersionAndCodecAgreesWithSparksReader() throws IOException {
    try (Engine engine = Engine.spark(null, Journal.silent());
        DatasetTable spark =
            DatasetTable.of(
                "types",
                Cli.sql().read().parquet(folder.resolve("types-plain-1.0.parquet").toString()),
                engine);
        Stream<Path> files = Files.list(folder)) {
      List<List<Object>> expected = cells(spark, spark.scan(1));
      List<Path> written =
          files.filter(file -> file.getFileName().toString().startsWith("types-")).toList();
      assertThat(written).hasSize(8);
      for (Path file : written) {
        SourceTable own = Read.of(file).table();
        assertThat(own.columns()).isEqualTo(spark.columns());
        assertThat(cells(own, own.scan(5))).as(file.toString()).hasSize(120).isEqualTo(expected);
      }
    }
  }

  @Test
  void typesThatSparkLacksAreReadAsPyarrowMeansThem() throws IOException {
    SourceTable table = Read.of(folder.resolve("all-types.parquet")).table();
    List<Column> columns =
        Stream.of("uuid", "uint32", "uint64", "time", "half", "nanos", "binary")
            .map(name -> table.require(name, ""))
            .toList();
    try (Rows rows = table.read(new Projection(List.of(columns.get(4)), columns))) {
      assertThat(rows.next() && rows.next() && rows.next()).isTrue();
      assertThat(rows.numbers()).containsExactly(-0.5);
      assertThat(IntStream.range(0, columns.size()).mapToObj(rows::text))
          .containsExactly(
              "ffffffff-ffff-ffff-ffff-fffffffffffe",
              "4294967295",
              "18446744073709551615",
              "86399.5",
              "-0.5",
              "1969-12-31T23:59:59Z",
              "0xfffe");
    }
  }
}
