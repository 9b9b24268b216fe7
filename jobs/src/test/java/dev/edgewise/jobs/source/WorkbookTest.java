package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.Cli;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The workbook among the resources is written by openpyxl; its recipe is beside it. */
class WorkbookTest {
  private static final double[][] VALUES = {
    {0.1, 1234.5, 1, 1.5}, {1e-20, 0.125, 0, 2.25}, {Double.NaN, -3, 1, 1.234}
  };

  @TempDir Path folder;

  static byte[] sample() throws IOException {
    try (InputStream in = WorkbookTest.class.getResourceAsStream("/tables/book.xlsx")) {
      return in.readAllBytes();
    }
  }

  /** The sample with the XML of its first sheet that has rows changed. */
  private Path book(UnaryOperator<String> change) throws IOException {
    Path file = folder.resolve("book.xlsx");
    try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(sample()));
        ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(file))) {
      for (ZipEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
        String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
        out.putNextEntry(new ZipEntry(entry.getName()));
        out.write(
            (entry.getName().endsWith("sheet2.xml") ? change.apply(text) : text)
                .getBytes(StandardCharsets.UTF_8));
      }
    }
    return file;
  }

  @Test
  void cellsAreReadAsStoredAndNotAsShown() throws IOException {
    Read read = Read.of(book(text -> text));
    assertThat(read.nodes()).containsExactly("März", "007", "ok", "typed");
    assertThat(read.numbers(3)).isEqualTo(VALUES);
    assertThat(read.times("DAY"))
        .containsExactly("2024-02-01", "2024-02-02T06:30:00Z", "2024-02-03");
    assertThat(read.journal().warnings())
        .singleElement()
        .asString()
        .contains("sheet 'Data' is read, and not 'Faults'", "--sheet");
  }

  @Test
  void aSheetIsChosenByNameOrNumber() throws IOException {
    Cli cli = new Cli(folder);
    Path file = book(text -> text);
    assertThat(cli.run("moments --sheet 2 --input", file).warnings()).doesNotContain("--sheet");
    assertThat(cli.refusal("moments --sheet faults --input", file))
        .contains("sheet 'Faults', row 5, column 'b': '#DIV/0!'");
    assertThat(cli.refusal("moments --sheet faults --exclude b --input", file))
        .contains("row 6, column 'c': '=A6+1'");
    assertThat(cli.refusal("moments --sheet Dota --input", file)).contains("Did you mean 'Data'?");
    assertThat(cli.refusal("moments --sheet 1 --input", file)).contains("is empty");
    assertThat(cli.run("moments --sheet 1 --input", Cli.DIGITS).warnings())
        .contains("--sheet has no effect");
  }

  @Test
  void aFormulaGivesItsStoredValue() throws IOException {
    assertThat(
            Read.of(book(text -> text.replace("<v>1234.5</v>", "<f>1234+0.5</f><v>1234.5</v>")))
                .numbers(1))
        .isEqualTo(VALUES);
  }

  @Test
  void aWorkbookCannotSwellOrReadOtherFiles() throws IOException {
    Cli cli = new Cli(folder);
    assertThat(cli.refusal("moments --input", book(text -> text + " ".repeat(20 << 20))))
        .contains("expands to over 100 times its size");
    assertThat(
            cli.refusal(
                "moments --input", book(text -> text.replace("r=\"6\"", "r=\"2000000000\""))))
        .contains("damaged workbook");
    assertThat(
            cli.refusal("moments --input", book(text -> text.replace("r=\"B6\"", "r=\"ZZZZZZ6\""))))
        .contains("damaged workbook");
    String entity = "<!DOCTYPE x [<!ENTITY e SYSTEM \"" + cli.file("7").toUri() + "\">]><worksheet";
    assertThat(
            cli.refusal(
                "moments --input",
                book(text -> text.replace("<worksheet", entity).replace("1234.5", "&e;"))))
        .contains("damaged workbook");
    assertThat(
            cli.refusal(
                "moments --input",
                Files.write(folder.resolve("cut.xlsx"), Arrays.copyOf(sample(), 3000))))
        .contains("truncated");
  }
}
