"""The one JVM of this process, which starts on first use."""

import functools
import os
import re
import shlex
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import jpype

from edgewise._spelling import in_python

HOME = Path(__file__).parent / "_home"
JAR = HOME / "lib/edgewise.jar"
_NO_JAVA = (
    "Edgewise needs a Java runtime, 17 or newer{}. Install one, as with "
    "'conda install -c conda-forge openjdk' or 'apt install default-jre-headless', "
    "or set JAVA_HOME."
)
_STARTING = threading.Lock()


def _library() -> Path:
    """The JVM of JAVA_HOME, or else that of the java on the PATH, as the launcher takes it."""
    program = shutil.which("java")
    home = os.environ.get("JAVA_HOME") or (program and Path(program).resolve().parents[1])
    found = sorted(Path(home).glob("lib/server/libjvm.*")) if home else []
    if not found:
        try:
            found = [Path(jpype.getDefaultJVMPath())] if not os.environ.get("JAVA_HOME") else []
        except (ValueError, OSError):
            found = []
    if not found:
        raise RuntimeError(_NO_JAVA.format(""))
    release = found[0].parents[2] / "release"
    version = re.search(r'JAVA_VERSION="(\d+)', release.read_text()) if release.exists() else None
    if version and int(version[1]) < 17:
        raise RuntimeError(_NO_JAVA.format(f", but {release.parent} is older"))
    return found[0]


def _start() -> None:
    jars = [str(JAR), *sorted(map(str, HOME.glob("lib/spark/*.jar")))]
    jars += filter(None, os.environ.get("EDGEWISE_JARS", "").split(os.pathsep))
    if jpype.isJVMStarted():
        for jar in jars:
            jpype.addClassPath(jar)
        return
    memory = os.environ.get("EDGEWISE_MEMORY")
    jpype.startJVM(
        str(_library()),
        *shlex.split((HOME / "conf/jvm.options").read_text(), comments=True),
        f"-Xmx{memory}" if memory else "-XX:MaxRAMPercentage=60",
        f"-Dlog4j2.configurationFile={HOME / 'conf/log4j2.properties'}",
        # Ctrl-C and the other signals stay Python's.
        "-Xrs",
        *shlex.split(os.environ.get("EDGEWISE_JAVA_OPTS", "")),
        classpath=jars,
        interrupt=False,
        ignoreUnrecognized=True,
    )


@functools.cache
def _process() -> int:
    """The id of the process that has the JVM."""
    _start()
    jpype.JClass("dev.edgewise.jobs.bridge.Call").prepare()
    return os.getpid()


def bridge(name: str) -> Any:
    """A class of the Java side."""
    with _STARTING:
        if _process() != os.getpid():
            raise RuntimeError(
                "A forked process cannot use its parent's JVM. Start workers with "
                "multiprocessing.get_context('spawn')."
            )
    return jpype.JClass(f"dev.edgewise.jobs.bridge.{name}")


@contextmanager
def translated() -> Iterator[None]:
    """Raises Python's errors for Java's."""
    try:
        yield
    except jpype.JException as failure:
        kinds = {"IllegalArgumentException": ValueError, "OutOfMemoryError": MemoryError}
        kind = OSError if "IOException" in type(failure).__name__ else RuntimeError
        known = kinds.get(type(failure).__name__.rpartition(".")[2])
        message = in_python(str(failure.getMessage()))
        if known is MemoryError:
            message = "Out of memory. Set EDGEWISE_MEMORY, such as to 16g, before the first call."
        raise (known or kind)(message) from (None if known else failure)
