package dev.edgewise.jobs.workflows.update;

import dev.edgewise.jobs.context.Context;
import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.engine.Engine;
import dev.edgewise.jobs.source.lake.DeltaTable;
import dev.edgewise.jobs.storage.Checksum;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The files that some moments count. A file is known by its contents, so a copy or a move does not
 * count it again.
 */
record CountedFiles(List<Entry> entries) {
  static final CountedFiles EMPTY = new CountedFiles(List.of());

  /** A task sums so many bytes of a file. */
  private static final long CHUNK = 64 << 20;

  /** A file. Moments from before there were checksums know only its path, and have an empty one. */
  record Entry(String path, long bytes, long modified, String checksum) {}

  /** The files of an input that are still to be counted, and the ledger once they are. */
  record Intake(List<FileStatus> fresh, CountedFiles ledger) {}

  private record Chunk(String file, long start, long end) implements Serializable {}

  /** Sorts an input's files. Those with the path, size and time of a counted one are not read. */
  Intake take(Context context, List<FileStatus> files, boolean reusedNames) throws IOException {
    Map<String, Entry> byPath = new HashMap<>();
    Map<String, Entry> byContents = new HashMap<>();
    for (Entry entry : entries) {
      byPath.put(entry.path, entry);
      byContents.putIfAbsent(entry.checksum, entry);
    }
    List<FileStatus> unknown =
        files.stream()
            .filter(file -> !isAsCounted(byPath.get(name(file)), file, reusedNames))
            .toList();
    List<String> checksums = checksums(context, unknown, FileStatus::getLen);
    List<FileStatus> fresh = new ArrayList<>();
    List<Entry> all = new ArrayList<>(entries);
    List<String> copies = new ArrayList<>();
    for (int k = 0; k < unknown.size(); k++) {
      FileStatus file = unknown.get(k);
      Entry same = byContents.get(checksums.get(k));
      Entry namesake = byPath.get(name(file));
      if (same == null) {
        checkReplacement(context, file, namesake, reusedNames);
        fresh.add(file);
        if (!entries.isEmpty()) {
          byContents.put(checksums.get(k), new Entry(name(file), 0, 0, checksums.get(k)));
        }
      } else if (!same.path.equals(name(file))) {
        copies.add(name(file) + " (as " + same.path + ")");
      }
      if (same != null && namesake != null && namesake.checksum.equals(same.checksum)) {
        all.remove(namesake);
      }
      all.add(new Entry(name(file), file.getLen(), file.getModificationTime(), checksums.get(k)));
    }
    if (entries.isEmpty() && Set.copyOf(checksums).size() < checksums.size()) {
      context
          .journal()
          .warn(
              "some of the input's files have the same contents, and each is counted. Remove any"
                  + " that is a copy.");
    }
    if (!reusedNames) {
      checkRewritten(context, fresh);
    }
    if (!copies.isEmpty()) {
      context
          .journal()
          .warn(
              "skipped, since the same contents are counted under another name: "
                  + Words.list(copies)
                  + ".");
    }
    if (fresh.size() < files.size()) {
      context
          .journal()
          .notice(
              "counted already: "
                  + (files.size() - fresh.size())
                  + " of the input's "
                  + Words.count(files.size(), "file")
                  + ".");
    }
    return new Intake(fresh, new CountedFiles(all));
  }

  /**
   * The ledger with the rows of a query, or nothing if it has them. They are known by their
   * contents too, but rows that two queries share go unnoticed.
   */
  Optional<CountedFiles> withRows(String query, long rows, String checksum, boolean reusedNames) {
    if (entries.stream().anyMatch(entry -> entry.checksum.equals(checksum))) {
      return Optional.empty();
    }
    if (!reusedNames && entries.stream().anyMatch(entry -> entry.path.equals(query))) {
      throw new Refusal(
          query
              + " is counted already, but has other rows now. Choose the new ones with --where. If"
              + " it holds only new rows, add --reused-names.");
    }
    return Optional.of(
        new CountedFiles(
            Stream.concat(entries.stream(), Stream.of(new Entry(query, rows, 0, checksum)))
                .toList()));
  }

  /** Refuses to count a whole source, some of whose rows a condition has chosen before. */
  void checkUnselected(String source) {
    if (entries.stream().anyMatch(entry -> entry.path.startsWith(source + " where "))) {
      throw new Refusal(
          "some rows of "
              + source
              + " are counted already, and would count twice. Choose the new ones with --where. If"
              + " it holds only new rows, add --reused-names.");
    }
  }

  /** Whether all of some files are counted as they are. */
  boolean hasAll(List<FileStatus> files) {
    Map<String, Entry> byPath = new HashMap<>();
    entries.forEach(entry -> byPath.put(entry.path, entry));
    return files.stream().allMatch(file -> isAsCounted(byPath.get(name(file)), file, false));
  }

  /** Refuses a Delta table that has lost counted rows, or has written them again. */
  void checkAppended(DeltaTable table) {
    String root = Storage.display(new Path(table.root())) + "/";
    Set<String> whole = new HashSet<>();
    table
        .files()
        .forEach(
            (file, entry) -> {
              if (entry.deletions() == null) {
                whole.add(Storage.display(new Path(file)));
              }
            });
    if (entries.stream()
        .anyMatch(entry -> entry.path.startsWith(root) && !whole.contains(entry.path))) {
      throw new Refusal(
          "the Delta table "
              + root
              + " has deleted or rewritten rows in files that are counted. Choose the new rows with"
              + " --where, or run 'moments' without --update. If its new files hold only new rows,"
              + " add --reused-names.");
    }
  }

  /**
   * Warns of a new file that sorts before a counted one of its folder, or of one that differs only
   * in its numbers, where the names give the order of time.
   */
  void checkOrder(List<FileStatus> fresh, Journal journal) {
    String first = name(fresh.get(0));
    entries.stream()
        .map(Entry::path)
        .filter(
            path ->
                folder(path).replaceAll("\\d+", "0").equals(folder(first).replaceAll("\\d+", "0"))
                    && path.compareTo(first) > 0)
        .findFirst()
        .ifPresent(
            later ->
                journal.warn(
                    first
                        + " is taken to follow "
                        + later
                        + ", which is counted already, though its name comes first. If it is"
                        + " earlier, run 'moments' on all files without --update."));
  }

  private static boolean isAsCounted(@Nullable Entry entry, FileStatus file, boolean reusedNames) {
    return entry != null
        && (entry.checksum.isEmpty()
            ? !reusedNames
            : entry.bytes == file.getLen() && entry.modified == file.getModificationTime());
  }

  private static void checkReplacement(
      Context context, FileStatus file, @Nullable Entry namesake, boolean reusedNames)
      throws IOException {
    if (namesake == null) {
      return;
    }
    if (namesake.bytes < file.getLen()
        && checksums(context, List.of(file), grown -> namesake.bytes).contains(namesake.checksum)) {
      if (isHeaderAlone(context.sources().storage(), file, namesake.bytes)) {
        return;
      }
      throw new Refusal(
          name(file)
              + " has grown since it was counted, and its first rows would count twice. Give the"
              + " new rows in a file of their own.");
    }
    if (!reusedNames) {
      throw new Refusal(
          name(file)
              + " is counted already, but has changed since. If it now holds only new rows, add"
              + " --reused-names. If it was corrected, update moments from before it was counted.");
    }
  }

  /** Whether a text file's first bytes are one line, and so had no row to count. */
  private static boolean isHeaderAlone(Storage storage, FileStatus file, long bytes)
      throws IOException {
    try (InputStream in = storage.open(file.getPath())) {
      return bytes < 1 << 22
          && !name(file).endsWith(".gz")
          && new String(in.readNBytes((int) bytes), StandardCharsets.ISO_8859_1)
                  .strip()
                  .lines()
                  .count()
              <= 1;
    }
  }

  /**
   * A job that writes a folder again gives its files new names, and may cut the same rows
   * otherwise. An inbox that is emptied looks the same, so only Spark's parts and compressed copies
   * are refused.
   */
  private void checkRewritten(Context context, List<FileStatus> fresh) throws IOException {
    Map<String, List<FileStatus>> folders =
        fresh.stream().collect(Collectors.groupingBy(file -> folder(name(file))));
    Map<String, Set<String>> present = new HashMap<>();
    List<String> gone = new ArrayList<>();
    for (Entry entry : entries) {
      String folder = folder(entry.path);
      List<FileStatus> beside = folders.get(folder);
      if (beside != null && !present.containsKey(folder)) {
        present.put(
            folder,
            Set.copyOf(context.sources().storage().names(beside.get(0).getPath().getParent())));
      }
      String name = entry.path.substring(folder.length());
      if (beside == null || present.getOrDefault(folder, Set.of()).contains(name)) {
        continue;
      }
      if (beside.stream()
          .map(file -> file.getPath().getName())
          .anyMatch(
              other ->
                  other.startsWith(name + ".")
                      || (other.startsWith("part-") && name.startsWith("part-")))) {
        throw new Refusal(
            folder
                + " has new files, and the counted "
                + Words.quote(name)
                + " is gone, so it seems to be written again. If they hold only new rows, add"
                + " --reused-names. If not, update moments from before it was counted.");
      }
      gone.add(entry.path);
    }
    if (!gone.isEmpty()) {
      context
          .journal()
          .warn(
              "new files stand where counted ones are gone: "
                  + Words.list(gone)
                  + ". If they hold those rows again, these now count twice. --reused-names says"
                  + " that they do not.");
    }
  }

  /**
   * Of so many first bytes of each file: the checksum of their number and of their chunks'
   * checksums.
   */
  private static List<String> checksums(
      Context context, List<FileStatus> files, ToLongFunction<FileStatus> length)
      throws IOException {
    List<Chunk> chunks = new ArrayList<>();
    for (FileStatus file : files) {
      long bytes = length.applyAsLong(file);
      for (long start = 0; start < bytes; start += CHUNK) {
        chunks.add(new Chunk(file.getPath().toString(), start, Math.min(bytes, start + CHUNK)));
      }
    }
    Iterator<String> sums =
        (chunks.stream().mapToLong(chunk -> chunk.end - chunk.start).sum() <= CHUNK
                    && chunks.size() <= 100
                ? sums(context.sources().storage(), chunks)
                : inTasks(context, chunks))
            .iterator();
    return files.stream()
        .mapToLong(length)
        .mapToObj(
            bytes ->
                Checksum.of(
                    bytes
                        + Stream.generate(sums::next)
                            .limit((bytes + CHUNK - 1) / CHUNK)
                            .collect(Collectors.joining("", " ", ""))))
        .toList();
  }

  private static List<String> inTasks(Context context, List<Chunk> chunks) throws IOException {
    Engine engine = context.engine();
    Storage storage = context.sources().storage();
    int size = 1 + chunks.size() / (8 * engine.resources().slots());
    List<List<Chunk>> batches =
        IntStream.iterate(0, first -> first < chunks.size(), first -> first + size)
            .mapToObj(
                first -> List.copyOf(chunks.subList(first, Math.min(chunks.size(), first + size))))
            .toList();
    return context
        .stage(
            "checksums", () -> engine.map("reading files", batches, batch -> sums(storage, batch)))
        .stream()
        .flatMap(List::stream)
        .toList();
  }

  private static List<String> sums(Storage storage, List<Chunk> chunks) throws IOException {
    List<String> sums = new ArrayList<>();
    for (Chunk chunk : chunks) {
      sums.add(Checksum.of(storage, new Path(chunk.file), chunk.start, chunk.end));
    }
    return sums;
  }

  private static String name(FileStatus file) {
    return Storage.display(file.getPath());
  }

  private static String folder(String path) {
    return path.substring(0, path.lastIndexOf('/') + 1);
  }
}
