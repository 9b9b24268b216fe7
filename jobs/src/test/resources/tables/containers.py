"""Writes one small table in each container, with the libraries that users write them with.

ContainersTest has the same formula for its values.
"""

import datetime
import decimal
import itertools
import os
import pathlib
import tempfile
import uuid
import zipfile

import anndata
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import scipy.io
import scipy.sparse

ROWS, NAMES = 30, ["a", "b", "c", "d"]
X = np.array([[max(0, (t * t * (i + 3) + 7 * t * i + i) % 11 - 4) for i in range(4)]
              for t in range(ROWS)], dtype=float)
DAYS = pd.date_range("2024-01-01", periods=ROWS, name="Date")
FRAME = pd.DataFrame(X, columns=NAMES, index=DAYS)


def arrays() -> None:
    for kind in "<f8", ">f4", "<f2", "<i8", ">u2", "|i1":
        np.save(f"rows-{kind[1:]}.npy", X.astype(kind))
    np.save("columns.npy", np.asfortranarray(X))
    np.save("cube.npy", X.reshape(5, 6, 4))
    np.savez_compressed("two.npz", x=np.asfortranarray(X), other=X[:3])
    scipy.io.mmwrite("sparse.mtx", scipy.sparse.csc_matrix(X))
    scipy.io.mmwrite("dense.mtx", X)


def cells() -> None:
    obs = pd.DataFrame({"batch": pd.Categorical(["x", "y"] * 15), "depth": np.arange(ROWS) * 1.5},
                       index=[f"cell{t}" for t in range(ROWS)])
    for name, matrix, packing in (("dense", X.astype("f4"), "gzip"),
                                  ("csr", scipy.sparse.csr_matrix(X), None),
                                  ("csc", scipy.sparse.csc_matrix(X.astype("i4")), "lzf")):
        data = anndata.AnnData(matrix, obs, pd.DataFrame(index=NAMES), layers={"twice": 2 * matrix})
        data.write_h5ad(f"{name}.h5ad", compression=packing)


def frames() -> None:
    table = pa.Table.from_pandas(FRAME.assign(kind=pd.Categorical(["x", "y"] * 15)))
    for codec in "lz4", "zstd", "uncompressed":
        pyarrow.feather.write_feather(table, f"{codec}.feather", compression=codec, chunksize=7)
    close = pd.concat({"Close": FRAME}, axis=1, names=["Price", "Ticker"])
    both = pd.concat({"Close": FRAME, "Volume": FRAME[::-1].set_axis(DAYS)}, axis=1)
    for name, frame in ("close", close), ("both", both):
        frame.to_parquet(f"{name}.parquet")
        frame.to_csv(f"{name}.csv")
        frame.to_excel(f"{name}.xlsx")


def types() -> pa.Table:
    """Row 1 is null, and row 2 has each type's awkward value."""
    def column(usual: object, awkward: object, kind: pa.DataType) -> pa.Array:
        return pa.array([usual, None, awkward] * 40, kind)

    moment = datetime.datetime(1969, 12, 31, 23, 59, 59)
    return pa.table({
        "bool": column(False, True, pa.bool_()),
        **{f"int{bits}": column(1, -2 ** (bits - 1), pa.type_for_alias(f"int{bits}"))
           for bits in (8, 16, 32, 64)},
        **{f"uint{bits}": column(1, 2 ** bits - 1, pa.type_for_alias(f"uint{bits}"))
           for bits in (8, 16, 32, 64)},
        "float": column(1, -0.1, pa.float32()),
        "double": column(1, -0.1, pa.float64()),
        "decimal": column(1, decimal.Decimal("-12.34"), pa.decimal128(30, 2)),
        "string": column("a", "é", pa.string()),
        "binary": column(b"a", b"\xff\xfe", pa.binary()),
        "date": column(moment.date(), datetime.date(2024, 2, 29), pa.date32()),
        "millis": column(moment, moment, pa.timestamp("ms", "UTC")),
        "micros": column(moment, moment, pa.timestamp("us")),
        "list": column([1, 2], [3, -4], pa.list_(pa.float64())),
        "nanos": column(moment, moment, pa.timestamp("ns")),
        "time": column(0, 86_399_500, pa.time32("ms")),
        "half": column(np.float16(1), np.float16(-0.5), pa.float16()),
        "uuid": column(bytes(16), uuid.UUID(int=2 ** 128 - 2).bytes, pa.uuid()),
    })


def encodings() -> None:
    table = types().drop_columns(["nanos", "time", "half", "uuid"])
    whole = [name for name in table.column_names if "int" in name] + ["date", "millis", "micros"]
    texts = ["string", "binary"]
    plans = {
        "dictionary": None,
        "plain": {},
        "delta": {**dict.fromkeys(whole, "DELTA_BINARY_PACKED"), "bool": "RLE",
                  **dict.fromkeys(texts + ["decimal"], "DELTA_BYTE_ARRAY")},
        "split": {**dict.fromkeys(whole + ["float", "double", "decimal"], "BYTE_STREAM_SPLIT"),
                  **dict.fromkeys(texts, "DELTA_LENGTH_BYTE_ARRAY")},
    }
    codecs = itertools.cycle(["snappy", "gzip", "zstd", "lz4", "none"])
    for (name, plan), version in itertools.product(plans.items(), ["1.0", "2.0"]):
        pyarrow.parquet.write_table(
            table, f"types-{name}-{version}.parquet", use_dictionary=plan is None,
            column_encoding=plan or None, data_page_version=version, compression=next(codecs),
            data_page_size=64, write_batch_size=25, row_group_size=70, store_schema=False)
    pyarrow.parquet.write_table(types(), "all-types.parquet")


if __name__ == "__main__":
    target = pathlib.Path("containers.zip").resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for write in arrays, cells, frames, encodings:
            write()
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in sorted(os.listdir()):
                archive.write(name)
