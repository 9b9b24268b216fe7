"""Checks 200 random nodes of a result against all others, and prints the largest error.

Usage: brute.py SIGNALS RESULT, where SIGNALS is Parquet with one column of arrays.
"""
import json
import sys

import numpy as np
import pyarrow.compute
import pyarrow.parquet


def links(table: str, column: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    found = pyarrow.parquet.read_table(f"{sys.argv[2]}/{table}")
    source, target = (
        pyarrow.compute.utf8_slice_codeunits(found[end], 2).cast("int64").to_numpy()
        for end in ("src", "dst"))
    return source, target, found[column].to_numpy()


def row(node: int, source: np.ndarray, target: np.ndarray, values: np.ndarray) -> np.ndarray:
    dense = np.zeros(len(signals))
    dense[source[target == node]] = values[target == node]
    return dense


def top(node: int) -> float:
    """How far an edge's weight is off, or a missing pair is above the eleventh strongest."""
    weights, correlations = row(node, *edges), signals @ signals[node]
    correlations[node] = 0
    next_best = np.partition(np.abs(correlations), -11)[-11]
    return np.where(weights != 0, abs(weights - correlations), abs(correlations) - next_best).max()


def lasso(node: int) -> float:
    coefficients = row(node, *edges)
    used = np.flatnonzero(coefficients)
    pulls = signals @ (signals[node] - coefficients[used] @ signals[used])
    pulls[node] = 0
    penalty = manifest["parameters"]["lambda"]
    return np.where(coefficients != 0, abs(pulls - penalty * np.sign(coefficients)),
                    abs(pulls) - penalty).max()


def smooth(node: int) -> float:
    """The objective's forbidden derivative, over that of the degree term."""
    weights = row(node, *edges)
    distances = squares + squares[node] - 2 * signals @ signals[node]
    pulls = manifest["parameters"]["alpha"] * (1 / degrees + 1 / degrees[node])
    slopes = (2 * distances + 2 * manifest["parameters"]["beta"] * weights) / pulls - 1
    slopes[node] = 0
    return np.where(weights > 0, abs(slopes), -slopes).max()


with open(f"{sys.argv[2]}/manifest.json") as file:
    manifest = json.load(file)
arrays = pyarrow.parquet.read_table(sys.argv[1])["x"].combine_chunks()
signals = arrays.flatten().to_numpy().reshape(len(arrays), -1).T.astype(float, order="C")
check = {"correlation": top, "neighborhood": lasso, "smooth": smooth}[manifest["method"]]
if check is lasso:
    edges = links("coefficients", "coefficient")
else:
    one, other, weight = links("edges", "weight")
    edges = np.r_[one, other], np.r_[other, one], np.r_[weight, weight]
    degrees = np.bincount(edges[0], edges[2], len(signals))
if check is not smooth:
    signals -= signals.mean(axis=1)[:, None]
    signals /= np.linalg.norm(signals, axis=1)[:, None]
squares = np.einsum("np,np->n", signals, signals)
print(max(map(check, np.random.default_rng(1).choice(len(signals), 200, replace=False))))
