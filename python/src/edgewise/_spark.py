"""Fits a PySpark DataFrame where it is, through the Java library in the user's own session."""

import functools
import json
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from py4j.protocol import Py4JJavaError
from pyspark.errors import IllegalArgumentException
from pyspark.sql import DataFrame

from edgewise._call import EdgewiseWarning
from edgewise._jvm import JAR
from edgewise._results import Network, Result, place
from edgewise._spelling import in_python
from edgewise._tables import as_frame, library

R = TypeVar("R", bound=Result)


def package(session: Any) -> Any:
    """The Java library in a session, to which the jar is added if it has none."""
    if type(session).__module__.startswith("pyspark.sql.connect"):
        raise ValueError(
            "Spark Connect cannot run Edgewise's jobs. Use a classic session, run the jar with "
            "spark-submit and --table, or fit a small table here with toPandas()."
        )
    jvm, context = session._jvm, session.sparkContext
    if not getattr(context, "_has_edgewise", False):
        loader = jvm.Thread.currentThread().getContextClassLoader()
        if loader.getResource("dev/edgewise/spark/Edgewise.class") is None:
            loader.addURL(jvm.java.io.File(str(JAR)).toURI().toURL())
        where = str(loader.getResource("dev/edgewise/spark/Edgewise.class").toString())
        if where.startswith(f"jar:{JAR.as_uri().replace('///', '/')}"):
            context._jsc.addJar(str(JAR))
        context._has_edgewise = True
    return jvm.dev.edgewise.spark


@contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except IllegalArgumentException as refusal:
        raise ValueError(in_python(str(refusal).strip().splitlines()[0])) from None
    except Py4JJavaError as failure:
        raise RuntimeError(in_python(str(failure.java_exception.getMessage()))) from failure


class SparkNetwork(Network):
    """A graph whose tables are DataFrames of the session that it was learned in."""

    def __init__(self, network: Any, session: Any) -> None:
        super().__init__(network, "", {}, None)
        self._session = session

    @functools.cached_property
    def manifest(self) -> dict[str, Any]:
        return dict(json.loads(self._outcome.manifest()))

    def _table(self, name: str) -> Any:
        return DataFrame(self._outcome.table(name), self._session)

    def _java(self) -> Any:
        raise ValueError("This network is Spark's. Save it, and give the path or load() it.")

    def report(self) -> str:
        return str(self._outcome.report())

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        with translated():
            self._outcome.save(path if isinstance(path, str) else place(path), overwrite)


def learn(kind: type[R], command: str, tables: dict[str, Any], texts: dict[str, Any]) -> R:
    data = tables.pop("input")
    if kind is not Network:
        raise ValueError(f"{command} takes no PySpark DataFrame. Give its path, or toPandas().")
    data = data.to_spark() if hasattr(data, "to_spark") else data
    session = data.sparkSession
    learner = package(session).Edgewise.learn(command.removeprefix("learn "))
    with translated():
        for name, value in tables.items():
            if isinstance(value, SparkNetwork):
                value = value._outcome
            elif isinstance(value, str | os.PathLike):
                value = os.fspath(value)
            elif "pyspark" in library(value):
                value = value._jdf
            else:
                value = session.createDataFrame(as_frame(value))._jdf
            learner = learner.option(name, value)
        for name, value in texts.items():
            learner = learner.option(name, value)
        network = SparkNetwork(learner.fit(data._jdf), session)
    for message in network.manifest["warnings"]:
        warnings.warn(in_python(message), EdgewiseWarning, stacklevel=4)
    return cast(R, network)
