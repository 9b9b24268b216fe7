"""Prints the mean false edges, their share and the recall of two tools at their defaults.

The first is scikit-learn's GraphicalLassoCV on standardised signals. The second is a test of
every correlation, with statsmodels' correction of Benjamini and Hochberg at 0.05.

calibration.py FOLDER...
"""

import csv
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy import stats
from sklearn.covariance import GraphicalLassoCV
from statsmodels.stats.multitest import multipletests


def scores(folder: Path) -> list[float]:
    with open(folder / "signals.csv", newline="") as file:
        header, *rows = (row[1:] for row in csv.reader(file))
    x = stats.zscore(np.array(rows, dtype=float))
    truth = np.zeros((len(header), len(header)), dtype=bool)
    with open(folder / "truth.csv", newline="") as file:
        for row in csv.DictReader(file):
            truth[header.index(row["src"]), header.index(row["dst"])] = True
    pairs = np.triu_indices(len(header), 1)
    actual = (truth | truth.T)[pairs]
    z = np.arctanh(np.corrcoef(x.T)[pairs]) * np.sqrt(len(x) - 3)
    tested = multipletests(2 * stats.norm.sf(np.abs(z)), method="fdr_bh")[0]
    try:
        penalised = GraphicalLassoCV().fit(x).precision_[pairs] != 0
    except FloatingPointError:
        return [np.nan] * 3 + judged(tested, actual)
    return judged(penalised, actual) + judged(tested, actual)


def judged(found: np.ndarray, actual: np.ndarray) -> list[float]:
    wrong = np.sum(found & ~actual)
    return [wrong, wrong / max(1, found.sum()), np.sum(found & actual) / max(1, actual.sum())]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    means = np.nanmean([scores(Path(folder)) for folder in sys.argv[1:]], axis=0)
    print(*(str(mean).replace("nan", "NaN") for mean in means))
