"""What goes in and what comes out."""

import anndata
import matplotlib
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import scipy.sparse

import edgewise as ew

matplotlib.use("agg")


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame.assign(site="north", day=pd.date_range("2024", periods=len(frame))),
        lambda frame: frame.astype("Float64"),
        lambda frame: polars.from_pandas(frame).lazy(),
        pyarrow.Table.from_pandas,
        lambda frame: np.asfortranarray(frame),
        lambda frame: frame.to_numpy().tolist(),
        lambda frame: scipy.sparse.csr_array(frame.to_numpy()),
        lambda frame: anndata.AnnData(scipy.sparse.csc_matrix(frame), var=frame.T[[]]),
    ],
)
def test_every_table_gives_numpys_correlations(convert, frame):
    found = ew.correlation(convert(frame), threshold=1e-9).to_scipy().toarray()
    np.testing.assert_allclose(found + np.eye(6), np.corrcoef(frame.T), atol=1e-12)


def test_names_dates_and_gaps_survive(frame):
    frame.columns = [7, "a,b", ("Close", "x"), "=1+1", "é", "007"]
    frame.iloc[3, 0] = np.nan
    days = pd.to_datetime(["2024-01-31", "2024-02-29"]).repeat(120)
    with pytest.warns(ew.EdgewiseWarning, match="dropped 1"):
        net = ew.correlation(
            frame.set_index(days.rename("day")), fdr=1, period_column="day", exclude=["a,b"]
        )
    assert list(net.vertices["id"]) == [7, ("Close", "x"), "=1+1", "é", "007"]
    assert set(net.edges["period"]) == set(days)
    graph = net.to_networkx(period=days[-1])
    assert graph[7]["é"]["weight"] == pytest.approx(frame[120:].corr().loc[7, "é"])
    with pytest.raises(ValueError, match="Give period="):
        net.to_scipy()


def test_the_index_names_the_nodes_of_other_layouts(frame):
    expected = ew.glasso(frame, lambda_=0.1).edges
    pd.testing.assert_frame_equal(ew.glasso(frame.T, layout="nodes", lambda_=0.1).edges, expected)
    matrix = frame.corr()[::-1]
    pd.testing.assert_frame_equal(ew.glasso(matrix, layout="matrix", lambda_=0.1).edges, expected)


def test_categories_are_nodes_of_a_mixed_graph(frame):
    kind = pd.Categorical(np.where(frame["v0"] + frame["v3"] / 2 > 0, "high", "low"))
    assert ew.mixed(frame.assign(kind=kind)).to_networkx().has_edge("kind", "v0")


def test_results_are_saved_loaded_drawn_and_passed_on(frame, tmp_path):
    net = ew.svarm(frame)
    assert net.to_networkx().has_edge("v0", "v1") and net.to_scipy()[0, 1] > 0
    net.save(tmp_path / "net")
    pd.testing.assert_frame_equal(ew.load(tmp_path / "net").edges, net.edges, check_dtype=False)
    assert "<script>" in (tmp_path / "net/report.html").read_text()
    assert "<script>" not in net._repr_html_() and "&lt;script&gt;" in net._repr_html_()
    assert net.plot().get_title() == f"svarm: {len(net.edges)} edges"
    with pytest.raises(ValueError, match="overwrite"):
        net.save(tmp_path / "net")
    assert ew.svarm(frame, previous=net)["changes"].empty


def test_the_other_commands_take_each_others_results(frame, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    planted = ew.simulate(nodes=10, samples=3000, output="planted")
    assert planted["signals"].shape == (3000, 10)
    net = ew.glasso(ew.moments(planted["signals"]))
    assert ew.evaluate(net, planted)["metrics"]["f1"][0] > 0.9
    assert len(ew.glasso("planted").edges) == len(net.edges)
    assert len(ew.analyze.spectrum(ew.knn(frame, top_k=2))["spectrum"]) == 6
    assert "6 nodes, 240 samples" in ew.check(frame).summary
    assert "glasso" in set(ew.compare(frame)["methods"]["method"])


def test_moments_count_each_frame_once(frame):
    sums = ew.moments(frame[:100])
    for part in frame[100:], frame[100:]:
        sums = ew.moments(part, update=sums)
    np.testing.assert_allclose(sums["vertices"]["mean"], frame.mean())


@pytest.mark.parametrize("dates", [pd.date_range, pd.period_range])
def test_an_index_from_newest_to_oldest_turns_no_edge_round(dates, frame):
    series = frame.assign(late=frame["v0"].shift(1, fill_value=0) + frame["v5"])
    series = series.set_index(dates("2000-01-01", periods=len(frame), freq="D"))
    with pytest.raises(ValueError, match="newest to oldest"):
        ew.svarm(series[::-1], lambda_=0.2)
    ordered = ew.svarm(series[::-1], lambda_=0.2, time_column="index")
    pd.testing.assert_frame_equal(ordered.edges, ew.svarm(series, lambda_=0.2).edges)
    assert len(ew.glasso(series[::-1], lambda_=0.2).vertices) == series.shape[1]
