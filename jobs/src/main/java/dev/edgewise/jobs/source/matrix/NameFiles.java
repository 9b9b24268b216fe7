package dev.edgewise.jobs.source.matrix;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Contents;
import dev.edgewise.jobs.source.FileSlice;
import dev.edgewise.jobs.source.Reading;
import dev.edgewise.jobs.source.csv.CsvScanner;
import dev.edgewise.jobs.source.csv.CsvText;
import dev.edgewise.jobs.storage.Storage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The files beside a Matrix Market file that name its features and its barcodes.
 *
 * @param own those that begin as its name does
 */
public record NameFiles(Contents matrix, List<Path> own) {
  private static final String SUFFIX = "\\.(tsv|txt|csv|bed)(\\.\\w+)?";
  private static final Pattern FEATURES =
      Pattern.compile("(?i).*(features|genes|gene_?names|peaks)" + SUFFIX);
  private static final Pattern BARCODES =
      Pattern.compile("(?i).*(barcodes|cells|cell_?names)" + SUFFIX);
  private static final Pattern MATRIX =
      Pattern.compile("(?i)(.*?)(matrix|counts?)?\\.mtx(\\.\\w+)?");

  /** Some files without those that only name the rows and columns of a matrix among them. */
  public static List<FileStatus> without(List<FileStatus> files) {
    Set<Path> folders =
        files.stream()
            .map(FileStatus::getPath)
            .filter(file -> file.getName().contains(".mtx"))
            .map(Path::getParent)
            .collect(Collectors.toSet());
    return folders.isEmpty()
        ? files
        : files.stream()
            .filter(
                file ->
                    !folders.contains(file.getPath().getParent())
                        || !isOne(file.getPath().getName()))
            .toList();
  }

  static NameFiles beside(Contents matrix) throws IOException {
    Path file = matrix.slice().path();
    List<String> all = matrix.storage().names(file.getParent());
    Matcher name = MATRIX.matcher(file.getName());
    String prefix = name.matches() ? name.group(1) : file.getName();
    boolean alone =
        all.stream()
                .filter(other -> !other.startsWith(".") && MATRIX.matcher(other).matches())
                .count()
            == 1;
    return new NameFiles(
        matrix,
        all.stream()
            .filter(
                other ->
                    !other.startsWith(".") && isOne(other) && (alone || other.startsWith(prefix)))
            .sorted(Comparator.comparingInt(String::length))
            .map(other -> Storage.child(file.getParent(), other))
            .toList());
  }

  private static boolean isOne(String name) {
    return FEATURES.matcher(name).matches() || BARCODES.matcher(name).matches();
  }

  boolean isEmpty() {
    return own.isEmpty();
  }

  /** The symbols, which follow the identifiers where a line has both. Empty without such a file. */
  List<String> features() throws IOException {
    List<String> symbols = read(FEATURES, 1);
    // A second cell that many lines share is a type.
    return 2 * Set.copyOf(symbols).size() > symbols.size() ? symbols : read(FEATURES, 0);
  }

  List<String> barcodes() throws IOException {
    return read(BARCODES, 0);
  }

  /** The names of so many things, less a header. */
  List<String> fitted(List<String> names, int count, String noun) {
    if (names.size() != count && names.size() != count + 1) {
      throw new Refusal(
          matrix.name()
              + " has no side of "
              + Words.count(names.size(), noun)
              + ", which the file beside it names. Keep the files of one matrix together.");
    }
    return names.subList(names.size() - count, names.size());
  }

  private List<String> read(Pattern kind, int preferred) throws IOException {
    Optional<Path> file =
        own.stream().filter(one -> kind.matcher(one.getName()).matches()).findFirst();
    List<String> names = new ArrayList<>();
    if (file.isPresent()) {
      Contents contents =
          Contents.of(matrix.storage(), FileSlice.whole(matrix.storage().status(file.get())), null);
      CsvText text = CsvText.ofFile(contents, Reading.DETECTED);
      try (CsvScanner line = text.fromStart(file.get().getName().contains(".csv") ? ',' : '\t')) {
        try {
          while (line.next(Long.MAX_VALUE)) {
            String name = line.name(Math.min(preferred, line.cells() - 1));
            boolean interval = file.get().getName().contains(".bed") && line.cells() > 2;
            names.add(
                interval
                    ? line.name(0) + ":" + line.name(1) + "-" + line.name(2)
                    : name.isEmpty() ? line.name(0) : name);
          }
        } catch (CsvScanner.Malformed e) {
          throw text.refusal(line, e);
        }
      }
    }
    return names;
  }
}
