"""A DataFrame on a cluster of real executor processes, whose session has no Edgewise jar."""

import numpy as np
import pandas as pd
import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from pyspark.sql import DataFrame, SparkSession

import edgewise as ew
from edgewise.ml import NetworkEstimator


@pytest.fixture(scope="module")
def spark():
    session = (
        SparkSession.builder.master("local-cluster[2,1,1024]")
        .config(map={"spark.driver.host": "127.0.0.1", "spark.ui.enabled": "false"})
        .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1")
        .getOrCreate()
    )
    yield session
    session.stop()


@pytest.fixture
def rows(spark, frame, tmp_path):
    frame.to_parquet(tmp_path / "rows.parquet")
    return spark.read.parquet(str(tmp_path / "rows.parquet")).repartition(3)


def test_a_dataframe_gives_dataframes(spark, rows, frame, tmp_path):
    net = ew.glasso(rows, lambda_=0.1, exclude=["v5"])
    assert isinstance(net.edges, DataFrame) and net.vertices.columns[0] == "id"
    expected = ew.glasso(frame, lambda_=0.1, exclude=["v5"]).edges
    pd.testing.assert_frame_equal(net.edges.toPandas(), expected, check_dtype=False)
    net.save(tmp_path / "net")
    assert len(ew.load(tmp_path / "net").edges) == len(expected)
    with pytest.raises(ValueError, match="^lambda_ must be"):
        ew.glasso(rows, lambda_=-1)
    assert spark.range(3).count() == 3


def test_the_stage_is_saved_and_loaded_in_a_pipeline(rows, frame, tmp_path):
    stages = [
        VectorAssembler(inputCols=rows.columns, outputCol="x"),
        NetworkEstimator(method="glasso", options={"lambda_": 0.1}, inputCol="x"),
    ]
    Pipeline(stages=stages).save(str(tmp_path / "plan"))
    Pipeline.load(str(tmp_path / "plan")).fit(rows).save(str(tmp_path / "model"))
    row = PipelineModel.load(str(tmp_path / "model")).transform(rows).first()
    weights = ew.glasso(frame, lambda_=0.1).to_scipy()
    np.testing.assert_allclose(row["neighbors"], weights @ row["x"].toArray(), atol=1e-6)


def test_spark_connect_is_refused():
    session = type("SparkSession", (), {"__module__": "pyspark.sql.connect.session"})()
    remote = type("DataFrame", (), {"__module__": "pyspark.sql.connect", "sparkSession": session})
    with pytest.raises(ValueError, match="Spark Connect"):
        ew.glasso(remote())
