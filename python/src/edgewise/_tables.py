"""Turns the user's tables into Java's, and back."""

import json
from collections.abc import Hashable
from pathlib import Path
from typing import Any, TypeAlias

import jpype.nio
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from edgewise._jvm import bridge

#: A pandas, Polars, PySpark or Arrow table, a NumPy or SciPy matrix, AnnData, a result or a path.
Table: TypeAlias = Any

#: By the text that stands for it in Java, each name or label that is no string.
Originals: TypeAlias = dict[str, Hashable]


def library(value: object) -> set[str]:
    """The packages that a value's class comes from, found without importing any."""
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


def text(label: Hashable) -> str:
    if isinstance(label, pd.Timestamp):
        return label.date().isoformat() if label == label.normalize() else label.isoformat()
    return "_".join(map(text, label)) if isinstance(label, tuple) else str(label)


def as_frame(value: Table) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if "polars" in library(value):
        value = value.collect() if hasattr(value, "collect") else value
        return pd.DataFrame({column.name: column.to_numpy() for column in value})
    if "pyarrow" in library(value):
        return pd.DataFrame(value.to_pandas())
    array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMA(value) else np.asarray(value)
    if array.ndim != 2 and array.dtype.names is None:
        raise ValueError(
            f"A table has a row per sample and a column per node, but this {type(value).__name__} "
            f"has {array.ndim} dimensions."
        )
    return pd.DataFrame(array, copy=False)


def _column(values: "pd.Series[Any]") -> tuple[str, NDArray[Any], list[Hashable]]:
    """Its type, its numbers or codes, and the labels of those codes."""
    values = values.infer_objects()
    kind = pd.api.types.infer_dtype(values, skipna=True)
    if kind == "complex":
        raise ValueError(f"The column {values.name!r} is complex. Take its real part or its size.")
    types = {"boolean": "BOOLEAN", "integer": "INTEGER", "floating": "NUMBER"}
    types |= dict.fromkeys(["decimal", "mixed-integer-float"], "NUMBER")
    if kind in types:
        return types[kind], values.to_numpy(dtype=float, na_value=np.nan), []
    if kind in ("mixed", "mixed-integer") and pd.to_numeric(values, errors="coerce").notna().any():
        raise ValueError(
            f"The column {values.name!r} has both numbers and text. Correct the text, or make it "
            "missing with pandas.to_numeric(errors='coerce')."
        )
    codes, labels = pd.factorize(values)
    return "TEXT", codes, list(labels)


def _with_index(frame: pd.DataFrame, named: set[str], layout: object) -> pd.DataFrame:
    """The index comes first where it names nodes, and stays out unless an option names it."""
    if layout == "nodes" and (
        not isinstance(frame.index, pd.RangeIndex)
        or pd.api.types.is_numeric_dtype(frame.dtypes.iloc[0])
    ):
        names = pd.DataFrame({"node": pd.Categorical(list(frame.index))}, frame.index)
        return pd.concat([names, frame], axis=1)
    if layout == "matrix" and not isinstance(frame.index, pd.RangeIndex):
        return frame.loc[frame.columns] if set(frame.index) == set(frame.columns) else frame
    wanted = [name for name in frame.index.names if name and (layout == "long" or name in named)]
    wanted = [name for name in wanted if name not in frame.columns]
    timed = isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex)
    if timed and not wanted and not frame.index.is_monotonic_increasing:
        # The methods for series must see that these rows are out of order.
        name = frame.index.name or "index"
        return frame if name in frame.columns else frame.reset_index(names=[name])
    return frame.reset_index(wanted) if wanted else frame


def to_java(value: Table, named: set[str], layout: object, originals: Originals) -> Any:
    """A table as Java's. `named` has the values of the call's options."""
    frame = _with_index(as_frame(value), named, layout)
    if frame.size == 0:
        raise ValueError(f"The table has {len(frame)} rows and {frame.shape[1]} columns.")
    names = [text(name) for name in frame.columns]
    if layout != "nodes":
        originals.update(zip(names, frame.columns, strict=True))
    if all(kind == np.float64 for kind in frame.dtypes):
        cells = np.array(frame.to_numpy().T, order="C")
        columns = [[name, "NUMBER", []] for name in names]
    else:
        cells, columns = np.empty(frame.shape[::-1]), []
        for k, name in enumerate(names):
            kind, cells[k], labels = _column(frame.iloc[:, k])
            texts = [text(label) for label in labels]
            originals.update({**dict(zip(texts, labels, strict=True)), **originals})
            columns.append([name, kind, texts])
    buffer = jpype.nio.convertToDirectBuffer(cells.reshape(-1).view(np.uint8))
    return bridge("Frame").of(json.dumps(columns), len(frame), buffer)


def to_file(value: Table, folder: Path, originals: Originals) -> str:
    """Sparse matrices and AnnData go through a file, whose reader keeps them sparse."""
    if "anndata" in library(value):
        if value.isbacked:
            return str(value.filename)
        type(value)(value.X, value.obs.copy(), value.var[[]], layers=value.layers).write_h5ad(
            folder / "cells.h5ad"
        )
        return str(folder / "cells.h5ad")
    import scipy.io

    scipy.io.mmwrite(folder / "matrix.mtx", value.T.astype(float), symmetry="general")
    (folder / "features.tsv").write_text("".join(f"{k}\n" for k in range(value.shape[1])))
    originals.update({str(k): k for k in range(value.shape[1])})
    return str(folder / "matrix.mtx")


def from_java(table: Any, originals: Originals) -> pd.DataFrame:
    columns = json.loads(str(table.columns()))
    blocks = np.array(memoryview(table.cells())).reshape(len(columns), -1)
    frame: dict[str, Any] = {}
    for (name, kind, labels), cells in zip(columns, blocks, strict=True):
        if kind == "TEXT":
            known = originals if name in ("id", "src", "dst", "node", "period") else {}
            own = pd.Index([known.get(label, label) for label in labels], tupleize_cols=False)
            frame[name] = own.take(cells.astype(np.intp))
        else:
            frame[name] = cells.astype({"INTEGER": int, "BOOLEAN": bool}.get(kind, float))
    return pd.DataFrame(frame)
