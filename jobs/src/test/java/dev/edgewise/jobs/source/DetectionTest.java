package dev.edgewise.jobs.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.Cli;
import dev.edgewise.jobs.diagnostics.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is decided about a text table, and what is asked. A slash stands for a line end. */
class DetectionTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return new Cli(folder).file(text.replace('/', '\n').replace("\\t", "\t"));
  }

  private static String shown(Read read) throws IOException {
    return String.join(" ", read.nodes())
        + Arrays.deepToString(read.numbers(2)).replace(".0,", ",").replace(".0]", "]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "a;b/1,5;2/3;4,25 ~ a b[[1.5, 2], [3, 4.25]] ~ a comma begins the fraction",
        "1,5;2,5/0,5;3,5/2,5;1,5/1,0;2,0 ~ v0 v1[[1.5, 2.5], [0.5, 3.5], [2.5, 1.5], [1, 2]] ~"
            + " there is no header",
        "a;b/1.234;0,5/987;1,5 ~ a b[[1234, 0.5], [987, 1.5]] ~ thousands are separated in 'a'",
        "a;b/1.234;2/987;3 ~ a b[[1.234, 2], [987, 3]] ~ Add --decimal comma",
        "a,b/\"1,234\",0.5/\"12,34,567\",1 ~ a b[[1234, 0.5], [1234567, 1]] ~ thousands",
        "a,b/12.3%,(5)/0,7- ~ a b[[0.123, -5], [0, -7]] ~ percentages are read as fractions in 'a'",
        "a;b/12%;$3/5 %;4 ~ a b[[0.12, 3], [0.05, 4]] ~ separated by ';'",
        "`# a b/1 2.5/3 4` ~ a b[[1, 2.5], [3, 4]] ~ spaces",
        "`# run 7/# a,b/1,2.5/# a pause/3,4` ~ a b[[1, 2.5], [3, 4]] ~ skipped 1 line",
        "`#id,a,b/x,1,2/y,3,4` ~ a b[[1, 2], [3, 4]] ~ ",
        "Source,the lab/Date,today//a,b/1,2/3,4 ~ a b[[1, 2], [3, 4]] ~ skipped 2 lines",
        ",,,,/,Title,,,/,a,,b,/,1,,2,/,3,,4,/,,,, ~ a b[[1, 2], [3, 4]] ~ skipped 1 line",
        "X,a,b,Unnamed: 3/1,Y,WAHR,/2,n,FALSCH,/3,y,1,/4,N,no, ~ a b[[1, 1], [0, 0], [1, 1], [0,"
            + " 0]] ~ ",
        "sex,a,b/F,1,2/F,3,4 ~ a b[[1, 2], [3, 4]] ~ ",
        "7157,672/0.5,1.5/0.25,2.5/1.5,0.5/2.5,0.5/1.5,3.5/3.5,0.5 ~ 7157 672[[0.5, 1.5], [0.25,"
            + " 2.5], [1.5, 0.5], [2.5, 0.5], [1.5, 3.5], [3.5, 0.5]] ~ ",
        "gene,0.5,1,2/x,4.5,3,2/y,1,2.5,3 ~ 0.5 1 2[[4.5, 3, 2], [1, 2.5, 3]] ~ ",
        "1,0,1/0,0,1 ~ v0 v1 v2[[1, 0, 1], [0, 0, 1]] ~ there is no header",
        "1.5,,/2,3,4/5,6,7 ~ v0 v1 v2[[1.5, NaN, NaN], [2, 3, 4], [5, 6, 7]] ~ there is no header",
        "5,3/4,4/6,2/5,1 ~ v0 v1[[5, 3], [4, 4], [6, 2], [5, 1]] ~ Settle it with --header-rows",
        "0,1/4,4/6,2 ~ 0 1[[4, 4], [6, 2]] ~ Settle it with --header-rows",
        "`day,a,b/2024-01-01,1,2/# 2024-01-02,9,9/2024-01-03,3,4` ~ a b[[1, 2], [3, 4]] ~ ",
        "`n,a,b/x,1,2/# 4,9,9/z,3,5` ~ a b[[1, 2], [9, 9], [3, 5]] ~ are read as rows",
        "`a,b/1,2/# 9,9/3,4` ~ a b[[1, 2], [3, 4]] ~ ",
        "`#x,1.5,1.5/y,3,4/z,5,6/w,7,8` ~ v1 v2[[1.5, 1.5], [3, 4], [5, 6], [7, 8]] ~ there is no"
            + " header",
        "a,b/1.234,2/987,3 ~ a b[[1.234, 2], [987, 3]] ~ Add --decimal comma",
        "1,0/0.5,1.5/0.25,0.5/1.5,0.5/2.5,0.5/1.5,3.5/3.5,0.5 ~ 1 0[[0.5, 1.5], [0.25, 0.5], [1.5,"
            + " 0.5], [2.5, 0.5], [1.5, 3.5], [3.5, 0.5]] ~ Settle it",
        "m,a/1.2015,1/2.2015,2/3.2015,3/4.2015,4/5.2015,5/6.2015,6 ~ a[[1], [2], [3], [4], [5],"
            + " [6]] ~ ",
        "a,b,c/n.d.,1,2/n.d.,3,4 ~ b c[[1, 2], [3, 4]] ~ may stand for a gap",
        "a,b,flag,smoker/1,2,Y,Y/3,4,,N/5,6,N,U ~ a b[[1, 2], [3, 4], [5, 6]] ~ ",
        "a,b/Y,T/N,F ~ a b[[1, 1], [0, 0]] ~ ",
        "2024-01-01,1,2/2024-01-02,3,4 ~ v1 v2[[1, 2], [3, 4]] ~ there is no header"
      })
  void aTableIsReadAsItWasMeant(String text, String expected, String said) throws IOException {
    Read read = Read.of(file(text));
    assertThat(shown(read)).isEqualTo(expected);
    String all =
        String.join("", read.journal().notices()) + String.join("", read.journal().warnings());
    assertThat(said == null ? all.isEmpty() : all.contains(said)).as(all).isTrue();
  }

  /** Each refusal names a flag, and that flag settles it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "a;b/1,234;1/2,345;3 ~ could be 1234 or 1.234 ~ --decimal comma ~ 1.7895",
        "a;b/1,234;1/2,345;3 ~ line 2, column 'a' ~ --decimal point ~ 1789.5",
        "a,b/kg,5/1,2/3,4 ~ line 2: the line has words ~ --header-rows 2 ~ 2",
        "Title/1.5,2,3/3.5,1,7/1,1,1 ~ line 1: the line has 1 filled cell ~ --skip-rows 1 ~ 2",
        "a,b/1,2/-,3/3,4 ~ '-' is not a finite number ~ --missing-values -,-999 ~ 2",
        "a:b/1:2/3:4 ~ 0 numeric columns ~ --delimiter : ~ 2"
      })
  void aDoubtIsAskedAbout(String text, String message, String flag, double mean)
      throws IOException {
    Cli cli = new Cli(folder);
    Path file = file(text);
    assertThat(cli.refusal("moments --input", file)).contains(message, flag.split(" ")[0]);
    assertThat(cli.run("moments " + flag + " --input", file).numbers("vertices", "mean")[0])
        .isCloseTo(mean, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(strings = {"none", "log"})
  void aMarkedTimeIsMissingUnderAnyTransform(String transform) throws IOException {
    Path file = file("t,a,b/-999,4,1/1,1,2/2,3,5/3,2,4/4,7,1/5,2,9");
    assertThat(
            new Cli(folder)
                .refusal(
                    "moments --lags 1 --time-column t --missing-values=-999 --transform "
                        + transform
                        + " --input",
                    file))
        .contains("line 2", "no time");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "0,5 ~ 0.5 ~ has no decimal comma",
        "0,5 ~ 1.234 ~ could be",
        "0.5 ~ 0,5 ~ has no decimal point",
        "0.5 ~ 1,234 ~ could be",
        "7 ~ 1.234 ~ could be",
        "7 ~ 1,5 ~ --decimal comma",
        "5% ~ 13 ~ the sign '%'",
        "0.5 ~ 13% ~ no percent",
        "$5 ~ £5 ~ the sign '$'",
        "yes ~ 2 ~ not true or false",
        "0,5 ~ -inf ~ not a finite number",
        "1 ~ b ~ repeats the header"
      })
  void aLaterCellThatContradictsIsAnError(String usual, String late, String message)
      throws IOException {
    Read read = Read.of(file("a;b/" + ("1;" + usual + "/").repeat(1500) + "1;" + late));
    assertThatThrownBy(() -> read.numbers(3))
        .isInstanceOf(Refusal.class)
        .hasMessageContainingAll("line 1502, column 'b'", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "n,a,b/x,1,2/Total,1,2/c,1,1/d,1,1/e,1,1/f,1,1/g,1,1/h,1,1/Total,6,6 ~ line 10: this row",
        "n,a,b/x,1,2/y,3,5/Total,4,7/SD,1,2 ~ line 4: this row at the end",
        "n,m,a,b/x,p,1,2/y,q,3,5/,Column total,4,7 ~ line 4: this row at the end"
      })
  void aRowThatMayBeNoSampleIsRefused(String text, String message) throws IOException {
    assertThat(new Cli(folder).refusal("moments --input", file(text))).contains(message);
  }

  @Test
  void aLabelThatRecursIsACategory() throws IOException {
    assertThat(
            new Cli(folder)
                .run("moments --input", file("g,a,b/poor,1,2/average,3,4/average,5,6/top,7,9"))
                .numbers("vertices", "mean"))
        .containsExactly(4, 5.25);
  }

  @Test
  void aLaterFileWithSemicolonsDoesNotInheritTheDecimalPoint() throws IOException {
    Path both = Files.createDirectory(folder.resolve("both"));
    Files.writeString(both.resolve("1.csv"), "a,b\n1035.5,2.5\n987.5,1.5\n");
    Files.writeString(both.resolve("2.csv"), "a;b\n1.152;2\n916;3\n");
    assertThat(new Cli(folder).refusal("moments --input", both)).contains("2.csv", "--decimal");
  }

  @Test
  void optionsReachWhatDetectionLeavesOut() throws IOException {
    Cli cli = new Cli(folder);
    assertThat(
            cli.run("moments --columns a,flag --input", file("a,b,flag/1,2,Y/3,5,N"))
                .numbers("vertices", "mean"))
        .containsExactly(2, 0.5);
    assertThat(
            cli.run("moments --header-rows 2 --input", file("a,b//m,m/1,2/3,5"))
                .column("vertices", "id"))
        .containsExactly("a", "b");
    assertThat(
            cli.run("moments --layout nodes --input", file("gene,s,t/a,1,2/b,3,5/Total,4,7"))
                .warnings())
        .contains("suggest totals", "'Total'");
  }

  @Test
  void edgeListsAreReadWithTheirUsualHeaders() throws IOException {
    Cli cli = new Cli(folder);
    Path truth = file("source,target,weight/1,2,1/2,3,0");
    assertThat(
            Cli.execute(
                    "evaluate --input",
                    file("# FromNodeId\\tToNodeId/1\\t2/2\\t3"),
                    "--truth",
                    truth)
                .out())
        .contains("1 true");
    assertThat(
            Cli.execute(
                    "evaluate --header-rows 0 --input",
                    file("#a,b/b,c/c,d/d,e"),
                    "--truth",
                    file("src,dst/\"#a\",b"))
                .out())
        .contains("4 ", "1 true");
    assertThat(cli.run("analyze spectrum --graph", file("src,dst,count/a,b,7")).warnings())
        .contains("every edge weighs 1", "'count'");
  }

  @Test
  void aGivenNumberCanStandForAGap() throws IOException {
    Reading reading =
        new Reading(
            null,
            null,
            null,
            null,
            null,
            null,
            null,
            List.of("-999", "-9,9"),
            false,
            false,
            null,
            Duplicates.ERROR);
    assertThat(shown(Read.of(file("a;b/-999,0;2/3,5;-999/-9,9;1"), reading)))
        .isEqualTo("a b[[NaN, 2], [3.5, NaN], [NaN, 1]]");
  }

  @Test
  void anEmptyRowIsAGapOnlyWhereRowsHaveNothingButTheirPlace() throws IOException {
    Read bare = Read.of(file("a,b/1,2/,/,/3,4/" + ",/".repeat(20)));
    for (int parts = 1; parts < 30; parts++) {
      assertThat(bare.numbers(parts)).hasDimensions(2, 2);
      assertThat(new Read(bare.table().byPosition(), bare.journal()).numbers(parts))
          .isEqualTo(
              new double[][] {{1, 2}, {Double.NaN, Double.NaN}, {Double.NaN, Double.NaN}, {3, 4}});
    }
    Read labelled = Read.of(file("day,a/x,1/,/y,3"));
    assertThat(new Read(labelled.table().byPosition(), bare.journal()).numbers(1))
        .hasDimensions(2, 1);
  }

  @Test
  void anyEncodingCanBeNamed() throws IOException {
    for (String[] saved : new String[][] {{"Shift_JIS", "表,東京"}, {"windows-1251", "да,нет"}}) {
      Path file =
          Files.write(folder.resolve("coded.csv"), (saved[1] + "\n1,2\n3,5\n").getBytes(saved[0]));
      assertThat(
              new Cli(folder)
                  .run("moments --encoding " + saved[0] + " --input", file)
                  .column("vertices", "id"))
          .containsExactly(saved[1].split(","));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "`` ~ is empty", "a,b ~ has column names but no rows", "a,b/1,2 ~ 1 usable row",
            "a/1/2 ~ 1 numeric column", "a/1,5/2,5 ~ A header must name every one",
        "a,b,c/1,2,3/4,5,6/7,8 ~ looks truncated", "a,b/1,2/3,\"4 ~ may be truncated",
            "a,b/1,2/Source: the lab/3,4/ ~ If it is a note", "<html><body>Not found ~ a web page",
            "[{\"a\": 1}] ~ JSON"
      })
  void eachDegenerateInputHasItsMessage(String text, String message) throws IOException {
    assertThat(new Cli(folder).refusal("learn neighborhood --input", file(text))).contains(message);
  }

  @Test
  void inputPastTheLimitsIsRefused() throws IOException {
    Cli cli = new Cli(folder);
    assertThat(cli.refusal("moments --input", file("a,".repeat(3_000_000))))
        .contains("over 2,097,152 cells");
    assertThat(cli.refusal("moments --input", file("a," + "b".repeat(70_000) + "/1,2")))
        .contains("64 KiB");
    Path endless = folder.resolve("endless.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(endless))) {
      out.write("x".repeat(65 << 20).getBytes(StandardCharsets.US_ASCII));
    }
    assertThat(cli.refusal("moments --input", endless)).contains("64 MiB");
  }
}
