"""Every method gives in Python what the installed command gives on a file."""

import json
import subprocess

import pandas as pd
import pytest

import edgewise as ew

OPTIONS = {
    "ising": {"lambda_": 0.02},
    "factor-analysis": {"beta": 5},
    "edge-selection": {"edges": 4},
    "knn": {"top_k": 2},
    "cascade-sem": {"lambda_": 0.05},
    "heat-diffusion": {"restarts": 1, "max_iterations": 3},
    "sem": {"lambda_": 0.05},
}


def command(*words):
    return subprocess.run(["edgewise", *map(str, words)], capture_output=True, check=True).stdout


@pytest.mark.parametrize("method", json.loads(command("schema"))["methods"])
def test_same_graph_as_the_command_line(method, frame, tmp_path):
    options = dict(OPTIONS.get(method, {}))
    if method == "ising":
        frame = frame > 0
    if method == "nonstationary":
        pairs = {"src": frame.columns, "dst": frame.columns, "covariance": range(1, 7)}
        options["input_covariances"] = pd.DataFrame(pairs)
    if method.startswith("cascade"):
        frame = frame.rename_axis(index="cascade", columns="node").stack().reset_index(name="time")
    words = []
    for name, value in {"input": frame, **options}.items():
        if isinstance(value, pd.DataFrame):
            value.to_csv(tmp_path / f"{name}.csv", index=False)
            value = tmp_path / f"{name}.csv"
        words += ["--" + name.strip("_").replace("_", "-"), value]
    command("learn", method, *words, "--no-report", "--output", tmp_path / "out")
    edges = getattr(ew, method.replace("-", "_"))(frame, **options).edges
    assert len(edges) > 0
    expected = pd.read_csv(tmp_path / "out/edges.csv")
    pd.testing.assert_frame_equal(edges, expected, check_dtype=False, rtol=1e-6)
