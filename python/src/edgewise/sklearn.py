"""scikit-learn's graphical lassos with Edgewise's solver, for a change of import.

They take the same arguments. `mode`, `enet_tol`, `eps` and `n_jobs` have no effect, and `tol`
bounds the violation of optimality and not the duality gap. One call of the solver does the whole
fit, so `n_iter_` is 1 and `costs_` has one entry.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn import covariance
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import check_cv, cross_val_score
from sklearn.utils.validation import validate_data

import edgewise

Matrix = NDArray[np.float64]


def _solve(estimator: Any, empirical: Matrix, alpha: float) -> tuple[Matrix, edgewise.Network]:
    if not (np.diag(empirical) > 0).all():
        raise FloatingPointError("A feature is constant, so it has no precision. Leave it out.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", edgewise.EdgewiseWarning)
        network = edgewise.glasso(
            empirical,
            layout="matrix",
            standardize=False,
            lambda_=alpha,
            tol=min(estimator.tol, 0.5),
            max_iterations=max(1, estimator.max_iter),
        )
    if not network.manifest["converged"]:
        warnings.warn("The graphical lasso did not converge.", ConvergenceWarning, stacklevel=3)
    entries = network["coefficients"]
    precision = np.zeros(empirical.shape)
    for rows, columns in ("src", "dst"), ("dst", "src"):
        precision[entries[rows], entries[columns]] = entries["coefficient"]
    return precision, network


def _keep(estimator: Any, empirical: Matrix, alpha: float) -> None:
    precision, network = _solve(estimator, empirical, alpha)
    penalty = alpha * (np.abs(precision).sum() - np.trace(precision))
    constant = len(precision) * np.log(2 * np.pi)
    cost = -2 * covariance.log_likelihood(empirical, precision) + constant + penalty
    estimator.precision_ = precision
    estimator.covariance_ = np.linalg.inv(precision)
    estimator.costs_ = [(cost, network.manifest.get("duality_gap", 0.0))]
    estimator.n_iter_ = 1


def _signals(estimator: Any, X: Any, centred: bool) -> Matrix:
    estimator._validate_params()
    x: Matrix = validate_data(
        estimator, X, ensure_min_features=2, ensure_min_samples=2, dtype=float
    )
    estimator.location_ = np.zeros(x.shape[1]) if centred else x.mean(0)
    return x


class GraphicalLasso(covariance.GraphicalLasso):
    """See `sklearn.covariance.GraphicalLasso`."""

    def fit(self, X: Any, y: Any = None) -> "GraphicalLasso":
        given = self.covariance == "precomputed"
        x = _signals(self, X, given or self.assume_centered)
        empirical = x if given else _empirical(self, x)
        _keep(self, empirical, self.alpha)
        return self


def _empirical(estimator: Any, x: Matrix) -> Matrix:
    return np.asarray(covariance.empirical_covariance(x, assume_centered=estimator.assume_centered))


class GraphicalLassoCV(covariance.GraphicalLassoCV):
    """See `sklearn.covariance.GraphicalLassoCV`."""

    def fit(self, X: Any, y: Any = None, **params: Any) -> "GraphicalLassoCV":
        x = _signals(self, X, self.assume_centered)
        empirical = _empirical(self, x)
        splits = list(check_cv(self.cv, y).split(x, y, **params))
        folds = [(_empirical(self, x[train]), _empirical(self, x[test])) for train, test in splits]
        scores = self._search(folds, np.abs(empirical - np.diag(np.diag(empirical))).max())
        self.alpha_ = _best(scores)
        alphas = sorted(scores, reverse=True)
        # As in scikit-learn, the last row is the fit without a penalty.
        plain = cross_val_score(covariance.EmpiricalCovariance(), x, cv=splits)
        table = np.array([*(scores[alpha] for alpha in alphas), plain])
        self.cv_results_ = {
            "alphas": np.array([*alphas, 0]),
            **{f"split{k}_test_score": table[:, k] for k in range(len(folds))},
            "mean_test_score": table.mean(1),
            "std_test_score": table.std(1),
        }
        _keep(self, empirical, self.alpha_)
        return self

    def _search(self, folds: list[tuple[Matrix, Matrix]], top: float) -> dict[float, list[float]]:
        """Each round puts a finer grid between the neighbours of the best penalty so far."""
        listed = np.ndim(self.alphas) > 0
        grid = self.alphas if listed else np.geomspace(top, top / 100, self.alphas)
        if min(grid) < 0:
            raise ValueError(f"alphas must be at least 0, but has {min(grid)}.")
        scores: dict[float, list[float]] = {}
        for _ in range(1 if listed else self.n_refinements):
            for alpha in map(float, grid):
                scores[alpha] = [
                    covariance.log_likelihood(held, _solve(self, seen, alpha)[0])
                    for seen, held in folds
                ]
            if not listed:
                tried = [*sorted(scores, reverse=True), min(scores) / 100]
                at = tried.index(_best(scores))
                grid = np.geomspace(tried[max(0, at - 1)], tried[at + 1], self.alphas + 2)[1:-1]
        return scores


def _best(scores: dict[float, list[float]]) -> float:
    return max(sorted(scores), key=lambda alpha: float(np.mean(scores[alpha])))
