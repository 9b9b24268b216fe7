"""A stage of PySpark's pipelines that learns a graph.

Its model adds a vector with each node's weighted sum over the nodes that influence it.
"""

from typing import Any

from pyspark.ml import Estimator, Model
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.param.shared import HasInputCol, HasOutputCol
from pyspark.ml.util import (
    DefaultParamsReadable,
    DefaultParamsReader,
    DefaultParamsWritable,
    DefaultParamsWriter,
    MLReadable,
    MLReader,
    MLWritable,
    MLWriter,
)
from pyspark.sql import DataFrame

from edgewise._results import Network
from edgewise._spark import SparkNetwork, package, translated


class _StageParams(HasInputCol, HasOutputCol):
    method = Param(Params._dummy(), "method", "a method of 'learn'", TypeConverters.toString)
    options = Param(Params._dummy(), "options", "its options, as a dict in Python's spelling")

    def __init__(self) -> None:
        super().__init__()
        self._setDefault(method="neighborhood", options={}, outputCol="neighbors")


class NetworkEstimator(Estimator, _StageParams, DefaultParamsReadable, DefaultParamsWritable):
    """`NetworkEstimator(method="glasso", options={"lambda_": 0.1}, inputCol="features")`.

    Without `inputCol` the numeric columns are the nodes.
    """

    def __init__(self, **params: Any) -> None:
        super().__init__()
        self._set(**params)

    def _fit(self, dataset: Any) -> "NetworkModel":
        session = dataset.sparkSession
        stage = package(session).NetworkEstimator(self.uid)
        options = self.getOrDefault(self.options)
        settings = session.sparkContext._gateway.new_array(session._jvm.String, len(options))
        for k, (name, value) in enumerate(options.items()):
            items = value if isinstance(value, list | tuple) else [value]
            joined = ",".join(str(item).replace(",", r"\,") for item in items)
            settings[k] = f"{name.strip('_').replace('_', '-')}={joined}"
        stage.setMethod(self.getOrDefault(self.method).replace("_", "-")).setOptions(settings)
        if self.isSet(self.inputCol):
            stage.setInputCol(self.getInputCol())
        with translated():
            java = stage.setOutputCol(self.getOutputCol()).fit(dataset._jdf)
        model: NetworkModel = self._copyValues(NetworkModel(java, session))
        return model


class NetworkModel(Model, _StageParams, MLReadable, MLWritable):
    """A learned graph as a stage."""

    def __init__(self, java: Any = None, session: Any = None) -> None:
        super().__init__()
        self._model, self._session = java, session

    @property
    def network(self) -> Network:
        """The graph, with its tables and diagnostics."""
        return SparkNetwork(self._model.network(), self._session)

    def _transform(self, dataset: Any) -> Any:
        if self.isSet(self.inputCol):
            self._model.setInputCol(self.getInputCol())
        with translated():
            added = self._model.setOutputCol(self.getOutputCol()).transform(dataset._jdf)
        return DataFrame(added, dataset.sparkSession)

    def write(self) -> Any:
        return _ModelWriter(self)

    @classmethod
    def read(cls) -> Any:
        return _ModelReader()


class _ModelWriter(MLWriter):
    """Writes Python's parameters, and Java's own model below them."""

    def __init__(self, model: NetworkModel) -> None:
        super().__init__()
        self.model = model

    def saveImpl(self, path: str) -> None:
        DefaultParamsWriter.saveMetadata(self.model, path, self.sc)
        with translated():
            self.model._model.write().save(f"{path}/java")


class _ModelReader(MLReader):
    def load(self, path: str) -> NetworkModel:
        metadata = DefaultParamsReader.loadMetadata(path, self.sc)
        with translated():
            java = package(self.sparkSession).NetworkModel.load(f"{path}/java")
        model = NetworkModel(java, self.sparkSession)
        model._resetUid(metadata["uid"])
        DefaultParamsReader.getAndSetParams(model, metadata)
        return model
