"""Times scikit-learn or statsmodels on a series. Prints the median seconds and an error.

series.py svarm SIGNALS.csv LAGS REPEATS PENALTY
series.py granger SIGNALS.csv LAGS REPEATS EDGEWISE_P_VALUES.csv
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import Lasso
from statsmodels.tsa.stattools import grangercausalitytests

Matrix = NDArray[np.float64]
T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), value


def standardised(x: Matrix) -> Matrix:
    return (x - x.mean(axis=0)) / x.std(axis=0)


def svarm(x: Matrix, lags: int, repeats: int, penalty: float) -> tuple[float, float]:
    """Arranging and scaling the lags is left out of the peer's time; its Gram matrix is not."""
    y = np.asfortranarray(standardised(x[lags:]))
    z = np.asfortranarray(standardised(np.hstack([x[lags - k : -k] for k in range(1, lags + 1)])))

    def fit() -> Matrix:
        model = Lasso(alpha=penalty, precompute=z.T @ z, fit_intercept=False, copy_X=False)
        return model.fit(z, y, check_input=False).coef_

    fit()
    seconds, b = timed(fit, repeats)
    gradient = (z @ b.T - y).T @ z / len(y)
    miss = np.where(b == 0, np.abs(gradient) - penalty, np.abs(gradient + penalty * np.sign(b)))
    return seconds, float(miss.max())


def granger(x: Matrix, lags: int, repeats: int, found: Matrix) -> tuple[float, float]:
    def p_value(source: int, target: int) -> float:
        tests = grangercausalitytests(x[:, [target, source]], [lags], verbose=False)
        return tests[lags][0]["ssr_ftest"][1]

    p_value(0, 1)
    seconds, p = timed(lambda: np.array([p_value(int(s), int(t)) for s, t, _ in found]), repeats)
    normal = p > 1e-290
    return seconds, float(np.abs(found[normal, 2] / p[normal] - 1).max())


def main() -> None:
    method, file, lags, repeats, last = sys.argv[1:]
    x = np.loadtxt(file, delimiter=",", skiprows=1)
    if method == "svarm":
        print(*svarm(x, int(lags), int(repeats), float(last)))
    else:
        print(*granger(x, int(lags), int(repeats), np.loadtxt(last, delimiter=",")))


if __name__ == "__main__":
    main()
