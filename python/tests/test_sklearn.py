import pickle

import numpy as np
import pytest
from sklearn import covariance
from sklearn.utils.estimator_checks import parametrize_with_checks

from edgewise.sklearn import GraphicalLasso, GraphicalLassoCV

TIGHT = {"tol": 1e-9, "enet_tol": 1e-11, "max_iter": 1000}


@parametrize_with_checks([GraphicalLasso(), GraphicalLassoCV(alphas=2, n_refinements=2, cv=2)])
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("settings", [{"alpha": 0.2}, {"alpha": 0.05, "assume_centered": True}])
def test_same_fit_as_scikit_learn(settings, frame):
    ours = pickle.loads(pickle.dumps(GraphicalLasso(**settings, **TIGHT).fit(frame + 1)))
    # Its gap is small well before it has converged, so it runs for all its sweeps.
    exhaustive = {"tol": 1e-300, "enet_tol": 1e-14, "max_iter": 200}
    theirs = covariance.GraphicalLasso(**settings, **exhaustive).fit(frame + 1)
    assert set(vars(theirs)) <= set(vars(ours))
    for name in "precision_", "covariance_", "location_":
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-6)
    assert ours.costs_[-1][0] == pytest.approx(theirs.costs_[-1][0])


def test_same_choice_as_scikit_learn(frame):
    ours = GraphicalLassoCV(**TIGHT).fit(frame[:60])
    theirs = covariance.GraphicalLassoCV(**TIGHT).fit(frame[:60])
    assert ours.alpha_ == pytest.approx(theirs.alpha_)
    for name, values in theirs.cv_results_.items():
        np.testing.assert_allclose(ours.cv_results_[name], values, rtol=1e-5, err_msg=name)
