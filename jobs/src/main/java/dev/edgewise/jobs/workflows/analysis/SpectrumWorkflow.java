package dev.edgewise.jobs.workflows.analysis;

import dev.edgewise.jobs.diagnostics.Refusal;
import dev.edgewise.jobs.diagnostics.Words;
import dev.edgewise.jobs.options.Command;
import dev.edgewise.jobs.options.Group;
import dev.edgewise.jobs.options.Option;
import dev.edgewise.jobs.results.Destination;
import dev.edgewise.jobs.table.Field;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.workflows.run.Run;
import dev.edgewise.jobs.workflows.run.Workflow;
import dev.edgewise.linalg.Subspace;
import dev.edgewise.solving.Certificate;
import dev.edgewise.spectral.Fourier;
import dev.edgewise.spectral.LowFrequencies;
import dev.edgewise.spectral.Shift;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The eigenvalues of a shift, and if asked its eigenvectors. */
@Command(
    name = "spectrum",
    help = "A graph's frequencies: the eigenvalues of its shift, from low to high.",
    examples = "--graph result --output spectrum --write-vectors")
public record SpectrumWorkflow(
    @Group GraphOptions graph,
    @Option(
            name = "frequencies",
            label = "K",
            range = "[1,)",
            help =
                "Only the K lowest, which for an undirected Laplacian works at any size. Default:"
                    + " all.")
        @Nullable Integer wanted,
    @Option(help = "Also write the eigenvectors, with a row per node.") boolean writeVectors,
    @Group EigenOptions eigen)
    implements Workflow {

  @Override
  public void run(Run run) throws IOException {

    Destination destination = graph.claim(run);
    KnownGraph known = graph.read(run);
    Shift shift = graph.shift(run, known);
    int count = Objects.requireNonNullElse(wanted, shift.nodes());
    Refusal.checkRange(
        count >= 1 && count <= shift.nodes(), "--frequencies", "from 1 to " + shift.nodes(), count);
    boolean sparse =
        !shift.directed()
            && shift.kind() != Shift.Kind.ADJACENCY
            && shift.nodes() > Math.max(LowFrequencies.MOST_DENSE, 20L * count);
    if (sparse) {
      GraphOptions.warnOfRange(run, shift);
    }
    Subspace found =
        sparse
            ? run.context()
                .onDriver(
                    "decompose",
                    () -> LowFrequencies.of(shift, count, eigen.solver().stopping(), eigen.seed()))
            : null;
    Certificate certificate =
        found == null
            ? Certificate.EXACT
            : Certificate.of(found.residual(), eigen.solver().stopping());
    eigen.solver().judge(certificate, run.journal());
    Fourier fourier =
        found != null
            ? lowest(shift, found)
            : GraphOptions.fourier(
                run, shift, "ask for the lowest --frequencies of an undirected Laplacian.");
    graph.write(
        run,
        destination,
        known,
        folder -> {
          folder.write(table(fourier, count));
          if (writeVectors) {
            folder.write(vectors(known.nodes(), fourier, count));
          }
          return new TreeMap<>(
              Map.of(
                  "frequencies",
                  count,
                  "converged",
                  certificate.converged(),
                  "optimality_residual",
                  certificate.residual()));
        });
    run.say(
        "eigenvalues: "
            + Words.list(
                IntStream.range(0, count)
                    .mapToObj(
                        k ->
                            Words.number(fourier.real()[k])
                                + (fourier.imaginary()[k] == 0
                                    ? ""
                                    : (fourier.imaginary()[k] > 0 ? "+" : "")
                                        + Words.number(fourier.imaginary()[k])
                                        + "i"))
                    .toList()));
    graph.finish(run);
  }

  /** The table {@code spectrum} of the first frequencies. */
  static Table table(Fourier fourier, int count) {
    Table table =
        Table.of("spectrum", count)
            .integer("frequency", k -> k + 1)
            .number("eigenvalue", k -> fourier.real()[k]);
    return fourier.parts() == 1 ? table : table.number("imaginary", k -> fourier.imaginary()[k]);
  }

  /** The names of the first coefficients' numbers. */
  static List<String> columns(int count, boolean complex) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(k -> "f" + k)
        .flatMap(name -> complex ? Stream.of(name + "_re", name + "_im") : Stream.of(name))
        .toList();
  }

  private static Fourier lowest(Shift shift, Subspace found) {
    double[][] vectors =
        Arrays.stream(found.pairs().vectors()).map(Fourier::oriented).toArray(double[][]::new);
    return new Fourier(
        shift.kind(), found.pairs().values(), new double[vectors.length], vectors, vectors);
  }

  private static Table vectors(List<String> nodes, Fourier fourier, int count) {
    List<String> columns = columns(count, fourier.parts() == 2);
    return new Table(
        "eigenvectors",
        Stream.concat(
                Stream.of(new Field("id", Field.Type.TEXT)),
                columns.stream().map(name -> new Field(name, Field.Type.NUMBER)))
            .toList(),
        nodes.size(),
        (node, row) -> {
          row.texts()[0] = nodes.get(node);
          // A unit of a coefficient's imaginary part stands for minus the eigenvector's.
          IntStream.range(0, columns.size())
              .forEach(
                  at ->
                      row.numbers()[1 + at] =
                          (at % fourier.parts() == 0 ? 1 : -1) * fourier.synthesis()[at][node]
                              + 0.0);
        });
  }
}
