"""Runs a command in the JVM."""

import json
import os
import sys
import tempfile
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from edgewise._jvm import bridge, translated
from edgewise._results import Network, Result, place
from edgewise._spelling import in_python
from edgewise._tables import Originals, library, text, to_file, to_java

R = TypeVar("R", bound=Result)

_POLL_MILLIS = 100


class EdgewiseWarning(UserWarning):
    """A reason why a result may not be what is wanted."""


def _spelled(value: object) -> str | list[str]:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [text(item) for item in value]
    return str(value)


def _wait(call: Any) -> None:
    """Python takes Ctrl-C only between two calls into Java, so each is short."""
    warned: list[str] = []
    call.start()
    try:
        ended = False
        while not ended:
            ended = call.ended(_POLL_MILLIS)
            for line in map(str, call.lines()):
                if line.startswith("warning: "):
                    warned.append(line.removeprefix("warning: "))
                elif not line.startswith("note: "):
                    print(line, file=sys.stderr, flush=True)
    except BaseException:
        call.cancel()
        raise
    for message in warned:
        warnings.warn(in_python(message), EdgewiseWarning, stacklevel=4)


def run(kind: type[R], command: str, tables: dict[str, Any], options: dict[str, Any]) -> R:
    """Runs a command. What is None is left out."""
    given = {name: value for name, value in tables.items() if value is not None}
    texts = {name: _spelled(value) for name, value in options.items() if value is not None}
    if "pyspark" in library(given.get("input")):
        from edgewise import _spark

        return _spark.learn(kind, command, given, texts)
    scratch = tempfile.TemporaryDirectory(prefix="edgewise-")
    originals: Originals = {}
    for name, value in list(given.items()):
        if isinstance(value, str | os.PathLike):
            texts[name] = place(given.pop(name))
        elif library(value) & {"scipy", "anndata"}:
            folder = Path(tempfile.mkdtemp(dir=scratch.name))
            texts[name] = to_file(given.pop(name), folder, originals)
    if "output" in texts:
        texts["output"] = place(options["output"])
    # A file may be too large for the thread engine, and only a folder takes any number of edges.
    in_memory = kind is Network and "input" in given and "output-table" not in texts
    if "output" in options and "output" not in texts and not in_memory:
        texts["output"] = os.path.join(scratch.name, "output")
        texts.setdefault("format", "parquet")
    if kind is Network and "output" not in texts and "node-attributes" not in {*given, *texts}:
        texts["no-report"] = "true"
    named = {one for value in texts.values() for one in np.atleast_1d(value).tolist()}
    with translated():
        call = bridge("Call")(command, json.dumps(texts))
        for name, value in given.items():
            if isinstance(value, Result):
                originals.update({**value._originals, **originals})
                call.output(name, value._java())
            else:
                layout = texts.get("layout") if name == "input" else None
                call.table(name, to_java(value, named, layout, originals))
        _wait(call)
        lines = str(call.printed()).splitlines()
        summary = "\n".join(line for line in lines if scratch.name not in line)
        return kind(call.outcome(), summary, originals, scratch)


def load(path: str | os.PathLike[str]) -> Result:
    """Opens a folder that `save` or the command line wrote. That of a method is a `Network`."""
    with translated():
        outcome = bridge("Outcome").load(place(path))
    kind = Network if json.loads(str(outcome.manifest()))["kind"] == "graph" else Result
    return kind(outcome, "", {}, None)
