package dev.edgewise.jobs.source.files;

import dev.edgewise.jobs.diagnostics.Journal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.Column;
import dev.edgewise.jobs.source.Duplicates;
import dev.edgewise.jobs.source.Part;
import dev.edgewise.jobs.source.Projection;
import dev.edgewise.jobs.source.Rows;
import dev.edgewise.jobs.source.TableFile;
import dev.edgewise.jobs.table.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A file in which the columns that have one name count as one. */
final class MergedFile implements TableFile {
  private final TableFile file;
  private final Duplicates rule;

  /** By name, the fields that have it. */
  private final Map<String, List<String>> members = new LinkedHashMap<>();

  private MergedFile(TableFile file, Duplicates rule) {
    this.file = file;
    this.rule = rule;
    for (String field : file.fields()) {
      members.computeIfAbsent(Duplicates.unmarked(field), name -> new ArrayList<>()).add(field);
    }
  }

  static TableFile of(TableFile file, Duplicates rule) {
    return rule == Duplicates.ERROR || file.fields().stream().noneMatch(MergedFile::isRepeat)
        ? file
        : new MergedFile(file, rule);
  }

  @Override
  public Format format() {
    return file.format();
  }

  @Override
  public List<String> fields() {
    return List.copyOf(members.keySet());
  }

  @Override
  public Survey survey(Journal journal) throws IOException {
    Survey all = file.survey(journal);
    journal.notice(
        "repeated names are merged by --duplicates "
            + Words.of(rule)
            + ": "
            + Words.names(fields().stream().filter(name -> membersOf(name).size() > 1).toList())
            + ".");
    return new Survey(
        all.columns().stream().filter(column -> !isRepeat(column.name())).toList(),
        all.conventions());
  }

  @Override
  public double estimatedRows() {
    return file.estimatedRows();
  }

  @Override
  public Rows rows(Projection projection, boolean withEmpty) throws IOException {
    List<Column> stored = new ArrayList<>();
    int[] ends = new int[projection.numbers().size()];
    for (int k = 0; k < ends.length; k++) {
      Column column = projection.numbers().get(k);
      membersOf(column.name()).forEach(field -> stored.add(Column.scalar(field, column.kind())));
      ends[k] = stored.size();
    }
    double[] merged = new double[ends.length];
    Part all = () -> file.rows(new Projection(stored, projection.texts()), withEmpty);
    return all.map(rows -> merge(rows.numbers(), ends, merged)).open();
  }

  private double[] merge(double[] values, int[] ends, double[] merged) {
    for (int k = 0, at = 0; k < ends.length; k++) {
      merged[k] = Double.NaN;
      for (int count = 0; at < ends[k]; at++) {
        if (!Double.isNaN(values[at])) {
          merged[k] = rule.merge(merged[k], count++, values[at]);
        }
      }
    }
    return merged;
  }

  private List<String> membersOf(String name) {
    return members.getOrDefault(name, List.of(name));
  }

  private static boolean isRepeat(String field) {
    return !Duplicates.unmarked(field).equals(field);
  }
}
