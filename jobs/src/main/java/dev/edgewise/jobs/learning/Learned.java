package dev.edgewise.jobs.learning;

import dev.edgewise.graph.Graph;
import dev.edgewise.jobs.output.Table;
import dev.edgewise.lasso.Certificate;
import java.util.List;

/**
 * A learned graph with all that is written about it.
 *
 * @param graph the graph that the summary shows: with periods, the last one
 * @param tables the method's tables beside the vertices and edges
 * @param remarks the method's lines of the summary
 */
public record Learned(
    List<String> nodes,
    long samples,
    Graph graph,
    Certificate certificate,
    Table vertices,
    Table edges,
    List<Table> tables,
    List<String> remarks) {}
