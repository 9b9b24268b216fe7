"""Times the installed Python package, conversion included, and prints rows of the table."""

import statistics
import subprocess
import sys
import time
import timeit
import warnings
from collections.abc import Callable

import edgewise
import jpype
import numpy as np
import pandas as pd
from sklearn.covariance import GraphicalLasso

PENALTY = 0.1
FIRST = "import edgewise, numpy; edgewise.glasso(numpy.random.rand(200, 10), lambda_=0.1).edges"


def warm(work: Callable[[], object], repeats: int) -> float:
    return statistics.median(timeit.repeat(work, number=1, repeat=2 * repeats)[repeats:])


def residual(s: np.ndarray, precision: np.ndarray) -> float:
    slope = np.linalg.inv(precision) - s
    bound = PENALTY * (1 - np.eye(len(s)))
    return float(np.where(precision == 0, np.abs(slope) - bound,
                          np.abs(slope - bound * np.sign(precision))).max())


def report(work: str, ours: float, peer: str, theirs: float, errors: str = " | ") -> None:
    print(f"| {work} | {ours:.3g} s | {peer} | {theirs:.3g} s | {theirs / ours:.3g}x | {errors} |")


def main() -> None:
    warnings.simplefilter("ignore")
    report("import to first result", warm(lambda: subprocess.run([sys.executable, "-c", FIRST]), 2),
           "import of pandas alone",
           warm(lambda: subprocess.run([sys.executable, "-c", "import pandas"]), 2))
    stocks = pd.read_csv(sys.argv[1])
    small = stocks.iloc[:300, :20]
    ours = warm(lambda: edgewise.glasso(small, lambda_=PENALTY).edges, 100)
    learner = jpype.JClass("dev.edgewise.arrays.Learn").glasso().lambda_(PENALTY)
    rows = jpype.JArray.of(small.to_numpy().copy())
    report("glasso from Python, 20 x 300", ours, "the Java call",
           warm(lambda: learner.fit(rows), 100))

    ours = warm(lambda: edgewise.glasso(stocks, lambda_=PENALTY, tol=1e-4).edges, 5)
    network = edgewise.glasso(stocks, lambda_=PENALTY, tol=1e-4)
    start = time.perf_counter()
    # With its default tolerance for the inner lassos, it fails on these data.
    theirs = GraphicalLasso(PENALTY, enet_tol=1e-7)
    theirs.fit((stocks - stocks.mean()) / stocks.std(ddof=0))
    seconds = time.perf_counter() - start
    error = residual(stocks.corr().to_numpy(), theirs.precision_)
    report("glasso from Python, S&P 500", ours, "scikit-learn", seconds,
           f"{network.manifest['optimality_residual']:.0e} | {error:.0e}")


if __name__ == "__main__":
    main()
