package dev.edgewise.jobs.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointTest {
  @TempDir File folder;

  private record Count(int value) {}

  private record Moved(int value) {}

  private record Renamed(int amount) {}

  private record Longer(int value, int more) {}

  private record Everything(
      boolean flag,
      Double absent,
      String text,
      Thread.State state,
      double[][] rows,
      Set<Long> ids,
      List<Count[]> counts) {}

  private Checkpoint open(double seconds) throws IOException {
    return Checkpoint.open(
        new Storage(), new Path(folder.toURI()), Map.of("a", "b"), true, seconds);
  }

  @Test
  void everyKindOfValueComesBack() throws IOException {
    double[][] rows = {new Random(1).doubles(20_000).toArray(), {}, null};
    Everything value =
        new Everything(
            true,
            null,
            "\u00e9",
            Thread.State.NEW,
            rows,
            Set.of(4L),
            List.<Count[]>of(new Count[] {new Count(2)}));
    open(0).recall("x", Everything.class, () -> value);
    assertThat(open(0).<Everything>recall("x", Everything.class, () -> fail("not read")))
        .usingRecursiveComparison()
        .isEqualTo(value);
  }

  @Test
  void aMovedTypeLoadsAndAChangedOneIsComputedAgain() throws IOException {
    open(0).recall("x", Count.class, () -> new Count(1));
    assertThat(open(1e9).recall("x", Moved.class, () -> new Moved(2)).value).isEqualTo(1);
    assertThat(open(1e9).recall("x", Renamed.class, () -> new Renamed(2)).amount).isEqualTo(2);
    assertThat(open(1e9).recall("x", Longer.class, () -> new Longer(2, 2)).value).isEqualTo(2);
  }

  @Test
  void damageToAnyByteIsNoticed() throws IOException {
    open(0).recall("x", Count.class, () -> new Count(1));
    File piece = folder.listFiles((parent, name) -> name.endsWith(".piece"))[0];
    byte[] whole = Files.readAllBytes(piece.toPath());
    for (int at = 0; at < whole.length; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= 0x40;
      Files.write(piece.toPath(), damaged);
      assertThat(open(1e9).recall("x", Count.class, () -> new Count(2)).value).isEqualTo(2);
    }
  }

  @Test
  void fitsAreKnownByNameAndANameServesOnce() throws IOException {
    open(0).fit("May").recall("x", Count.class, () -> new Count(5));
    Checkpoint again = open(0);
    assertThat(again.fit("June").recall("x", Count.class, () -> new Count(6)).value).isEqualTo(6);
    assertThat(again.fit("May").recall("x", Count.class, () -> new Count(0)).value).isEqualTo(5);
    assertThat(again.recall("May/x", Count.class, () -> new Count(7)).value).isEqualTo(7);
    assertThatThrownBy(() -> again.fit("May")).hasMessageContaining("/May");
    assertThatThrownBy(() -> again.recall("May/x", Count.class, () -> new Count(8)))
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void theLastStateThatWasDueIsKept() throws IOException {
    Checkpoint eager = open(0);
    eager.offer("x", Count.class, () -> new Count(1));
    eager.offer("x", Count.class, () -> new Count(2));
    open(1e9).offer("x", Count.class, () -> new Count(3));
    assertThat(open(0).latest("x", Count.class)).contains(new Count(2));
    assertThat(open(0).within("part").latest("x", Count.class)).isEmpty();
  }

  @Test
  void aFolderOfFormatOneTakesNewPieces() throws IOException {
    File stored = new File("src/test/resources/stored/checkpoint-1/glasso");
    new Storage().copy(new Path(stored.toURI()), new Path(folder.toURI()));
    String name = "scan in 1 tall parts";
    assertThat(open(0).recall(name, Count.class, () -> new Count(1)).value).isEqualTo(1);
    assertThat(open(0).recall(name, Count.class, () -> new Count(2)).value).isEqualTo(1);
    for (File old : stored.listFiles()) {
      assertThat(new File(folder, old.getName())).hasSameBinaryContentAs(old);
    }
  }

  private record Before(int value) implements Serializable {}

  /** Rewrites a stream of format 1, as if its class had been another. */
  private static Object readAfter(String was, String is) throws Exception {
    java.io.ByteArrayOutputStream bytes = new java.io.ByteArrayOutputStream();
    try (java.io.ObjectOutputStream out = new java.io.ObjectOutputStream(bytes)) {
      out.writeObject(new Before(3));
    }
    byte[] changed = bytes.toString("ISO-8859-1").replace(is, was).getBytes("ISO-8859-1");
    return new FormatOneStream(new java.io.ByteArrayInputStream(changed), Codec.of(Before.class))
        .readObject();
  }

  @Test
  void formatOneFollowsAMovedClassButNoRenamedField() throws Exception {
    assertThat(readAfter("moments", "storage")).isEqualTo(new Before(3));
    assertThatThrownBy(() -> readAfter("count", "value"))
        .isInstanceOf(java.io.InvalidClassException.class);
  }
}
