"""What the commands return."""

import functools
import html
import json
import os
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd

from edgewise._jvm import translated
from edgewise._spelling import in_python
from edgewise._tables import Originals, from_java

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result:
    """The tables and the manifest that a command made. `result["name"]` is one of its tables."""

    def __init__(self, outcome: Any, summary: str, originals: Originals, scratch: object) -> None:
        self._outcome = outcome
        self._originals = originals
        # Its temporary folder lasts as long as it does.
        self._scratch = scratch
        self._read: dict[str, Any] = {}
        #: What the command line prints.
        self.summary = in_python(summary)

    @functools.cached_property
    def manifest(self) -> dict[str, Any]:
        """How it was made: the options as they were resolved, the notes and the warnings."""
        return {} if self._outcome is None else dict(json.loads(str(self._outcome.manifest())))

    @property
    def tables(self) -> list[str]:
        """The names of its tables."""
        files = [name.removesuffix(".csv") for name in self.manifest.get("files", [])]
        return [name for name in dict.fromkeys(files) if "." not in name]

    @property
    def diagnostics(self) -> pd.DataFrame:
        """What was found in the rows: a code, a message and the nodes of each finding."""
        findings = self.manifest.get("diagnostics", [])
        return pd.DataFrame(
            [(one["code"], in_python(one["message"]), one["nodes"]) for one in findings],
            columns=["code", "message", "nodes"],
        )

    def __getitem__(self, name: str) -> Any:
        if name not in self.tables:
            raise KeyError(f"There is no table {name!r}, only {self.tables}.")
        if name not in self._read:
            self._read[name] = self._table(name)
        return self._read[name]

    def _table(self, name: str) -> Any:
        with translated():
            return from_java(self._outcome.table(name), self._originals)

    def _java(self) -> Any:
        if self._outcome is None:
            raise ValueError("This command made no tables.")
        return self._outcome

    def report(self) -> str:
        """The report, as a page of HTML that needs no other file."""
        with translated():
            return str(self._java().report())

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Writes a folder that `load` and the command line open."""
        with translated():
            self._java().save(place(path), overwrite)

    def __reduce__(self) -> NoReturn:
        raise TypeError("A result lives in this process's JVM. Keep it with save() and load().")

    def __repr__(self) -> str:
        return self.summary or f"<{self.manifest['method']}, with the tables {self.tables}>"

    def _repr_html_(self) -> str | None:
        if self.manifest.get("kind") in (None, "moments", "simulation"):
            return None
        return (
            f'<iframe sandbox="allow-scripts" srcdoc="{html.escape(self.report())}" '
            'style="width: 100%; height: 720px; border: 0"></iframe>'
        )


def place(path: str | os.PathLike[str]) -> str:
    """Java keeps the folder that it started in, so a local path is made absolute."""
    name = os.fspath(path)
    return name if "://" in name else os.path.abspath(os.path.expanduser(name))


class Network(Result):
    """A learned graph. Its tables are PySpark's if the input was, and else pandas'."""

    @property
    def edges(self) -> Any:
        """`src`, `dst`, `weight`, then the method's own columns. Undirected edges appear once."""
        return self["edges"]

    @property
    def vertices(self) -> Any:
        """`id`, `degree`, then the method's own columns, for every node."""
        return self["vertices"]

    @property
    def directed(self) -> bool:
        """Whether `src` influences `dst`, and not the reverse."""
        return bool(self.manifest["directed"])

    def _local(self, period: object) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The vertices and edges of one graph, in memory."""
        vertices, edges = (
            table if isinstance(table, pd.DataFrame) else table.toPandas()
            for table in (self.vertices, self.edges)
        )
        if "period" not in edges:
            if period is not None:
                raise ValueError("This network has no periods.")
            return vertices, edges
        table = self["periods"]
        periods = (table if isinstance(table, pd.DataFrame) else table.toPandas())["period"]
        chosen = [one for one in periods if one == period or str(one) == str(period)]
        if not chosen:
            raise ValueError(f"Give period=, one of {list(periods)}.")
        return vertices, edges[edges["period"] == chosen[0]]

    def to_networkx(self, period: object = None) -> Any:
        """A `Graph` or a `DiGraph`, with the other columns as attributes."""
        import networkx

        vertices, edges = self._local(period)
        graph = networkx.DiGraph() if self.directed else networkx.Graph()
        graph.add_nodes_from((row.pop("id"), row) for row in vertices.to_dict("records"))
        graph.add_edges_from((e.pop("src"), e.pop("dst"), e) for e in edges.to_dict("records"))
        return graph

    def to_scipy(self, period: object = None) -> Any:
        """The sparse matrix of weights in the order of `vertices`, with `src` as the row."""
        import scipy.sparse

        vertices, edges = self._local(period)
        nodes = pd.Index(vertices["id"], tupleize_cols=False)
        places = tuple(nodes.get_indexer(pd.Index(edges[end])) for end in ("src", "dst"))
        once = scipy.sparse.csr_array((edges["weight"], places), shape=(len(nodes), len(nodes)))
        return once if self.directed else once + once.T

    def plot(self, period: object = None, ax: "Axes | None" = None, most: int = 1000) -> "Axes":
        """Draws the `most` strongest edges: positive ones blue, and negative ones orange."""
        import networkx
        from matplotlib import pyplot

        whole = self.to_networkx(period)
        edges = sorted(whole.edges(data="weight"), key=lambda edge: -abs(edge[2]))[:most]
        graph = type(whole)()
        graph.add_nodes_from(whole if len(whole) <= most else [])
        graph.add_weighted_edges_from(edges)
        weights = np.array([weight for *_, weight in graph.edges(data="weight")])
        # A weak spring from each node to an unseen centre keeps separate parts from flying apart.
        springs, centre = networkx.Graph(list(graph.edges)), object()
        springs.add_weighted_edges_from((centre, node, 0.5) for node in graph)
        axes = ax or pyplot.subplots(figsize=(7, 7))[1]
        networkx.draw_networkx(
            graph,
            networkx.spring_layout(springs, seed=0),
            ax=axes,
            with_labels=len(graph) <= 80,
            labels={node: str(node).replace("$", r"\$") for node in graph},
            font_size=8,
            node_size=260 if len(graph) <= 80 else 15,
            node_color="#dddddd" if len(graph) <= 80 else "#555555",
            edge_color=np.where(weights > 0, "#0072b2", "#d55e00"),
            width=0.3 + 2.7 * np.abs(weights) / np.abs(weights).max(initial=1e-300),
        )
        total = whole.number_of_edges()
        shown = f"the {most:,} strongest of {total:,}" if total > most else f"{total:,}"
        axes.set_title(f"{self.manifest['method']}: {shown} edges")
        axes.set_axis_off()
        return axes

    def __repr__(self) -> str:
        facts = self.manifest
        return f"<{facts['method']}: {facts['nodes']:,} nodes, {facts['edges']:,} edges>"
