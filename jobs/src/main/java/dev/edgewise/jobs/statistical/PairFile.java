package dev.edgewise.jobs.statistical;

import dev.edgewise.jobs.cli.Run;
import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.source.EdgeList;
import dev.edgewise.jobs.source.Names;
import dev.edgewise.jobs.source.SourceTable;
import dev.edgewise.jobs.source.SquareTable;
import dev.edgewise.pairs.PairList;
import java.io.IOException;
import java.util.List;

/**
 * A user's table of values for some pairs of nodes: a list with the columns {@code src} and {@code
 * dst}, a result, or a square matrix.
 */
final class PairFile {
  private PairFile() {}

  /** Each pair once, in order. The diagonal is ignored, and a list without weights has ones. */
  static PairList read(Run run, String flag, String file, List<String> nodes) throws IOException {
    Names names = new Names();
    nodes.forEach(names::numberOf);
    SourceTable table = run.edges(run.storage().resolve(flag, file));
    PairList pairs = EdgeList.fits(table) ? listed(run, table, names) : square(run, table, names);
    List<String> unknown = names.list().subList(nodes.size(), names.list().size());
    if (!unknown.isEmpty()) {
      throw new Refusal(
          flag
              + " names "
              + Words.count(unknown.size(), "node")
              + " that the input does not have: "
              + Words.names(unknown)
              + "."
              + Words.suggestion(unknown.get(0), nodes)
              + " Correct or remove those entries.");
    }
    int conflict = pairs.firstConflict();
    if (conflict >= 0) {
      throw new Refusal(
          flag
              + " has two different values for "
              + Words.quote(nodes.get(pairs.lower(conflict)))
              + " and "
              + Words.quote(nodes.get(pairs.higher(conflict)))
              + ". Keep one.");
    }
    return pairs.sorted();
  }

  private static PairList listed(Run run, SourceTable table, Names names) throws IOException {
    EdgeList list = EdgeList.read(table, names);
    PairList pairs = new PairList();
    for (int e = 0; e < list.sources().length; e++) {
      if (list.sources()[e] != list.targets()[e]) {
        pairs.add(list.sources()[e], list.targets()[e], list.weights()[e]);
      }
    }
    return pairs;
  }

  private static PairList square(Run run, SourceTable table, Names names) throws IOException {
    SquareTable matrix = SquareTable.read(table);
    matrix.checkSymmetric(table.name());
    int[] numbers = matrix.nodes().stream().mapToInt(names::numberOf).toArray();
    PairList pairs = new PairList();
    for (int i = 0; i < numbers.length; i++) {
      for (int j = 0; j < i; j++) {
        pairs.add(numbers[i], numbers[j], matrix.rows()[i][j]);
      }
    }
    return pairs;
  }
}
