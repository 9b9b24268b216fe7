"""What a user would write in place of Edgewise, and the files that both read.

Usage: race.py write pyarrow|duckdb NODES ROWS FILE
       race.py threshold|lassos|top FILE EDGES.csv
"""
import sys

import numpy as np
import pyarrow
import pyarrow.csv
import pyarrow.parquet


def write(writer: str, nodes: int, rows: int, path: str) -> None:
    """A random tree of nodes, with six decimals. Every writer keeps its defaults."""
    random = np.random.default_rng(1)
    signals = random.standard_normal((nodes, rows))
    for node in range(1, nodes):
        signals[node] = 0.85 * signals[node] + 0.5 * signals[random.integers(node)]
    table = pyarrow.table({f"n{node}": row.round(6) for node, row in enumerate(signals)})
    if writer == "duckdb":
        import duckdb
        relation = duckdb.from_arrow(table)
        (relation.write_csv if path.endswith(".csv") else relation.write_parquet)(path)
    elif path.endswith(".csv"):
        pyarrow.csv.write_csv(table, path)
    else:
        pyarrow.parquet.write_table(table, path)


def threshold(units: np.ndarray) -> list[tuple[int, int]]:
    return [(i, j) for i, j in np.argwhere(np.abs(units @ units.T) >= 0.2) if i < j]


def top(units: np.ndarray) -> list[tuple[int, int]]:
    single = units.astype(np.float32)
    edges = []
    for first in range(0, len(single), 512):
        sizes = np.abs(single[first : first + 512] @ single.T)
        # A node is its own best partner.
        for node, best in enumerate(np.argpartition(sizes, -11)[:, -11:].tolist(), first):
            edges += [(node, other) for other in best if other != node]
    return edges


def lassos(units: np.ndarray) -> list[tuple[int, int]]:
    from sklearn.linear_model import lasso_path
    gram = units @ units.T
    edges = []
    for node, target in enumerate(units):
        kept = gram[node].copy()
        gram[node, :] = gram[:, node] = 0
        pulls = np.where(np.arange(len(gram)) == node, 0, kept)
        _, found, _ = lasso_path(units.T, target, alphas=[0.15 / len(target)], tol=1e-8,
                                 precompute=gram, Xy=pulls, check_input=False)
        gram[node, :] = gram[:, node] = kept
        edges += [(node, other) for other in np.flatnonzero(found)]
    return edges


def learn(method: str, path: str, output: str) -> None:
    read = pyarrow.csv.read_csv if path.endswith(".csv") else pyarrow.parquet.read_table
    table = read(path)
    units = np.stack([column.to_numpy() for column in table.columns])
    units -= units.mean(axis=1)[:, None]
    units /= np.sqrt(np.einsum("np,np->n", units, units))[:, None]
    edges = {"threshold": threshold, "top": top, "lassos": lassos}[method](units)
    names = table.column_names
    with open(output, "w") as file:
        file.writelines(["src,dst\n"] + [f"{names[i]},{names[j]}\n" for i, j in edges])


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]), sys.argv[5])
    else:
        learn(*sys.argv[1:])
