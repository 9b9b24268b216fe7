"""Errors, findings and interrupts."""

import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import edgewise as ew
from edgewise._spelling import in_python


def test_bad_input_is_a_value_error_in_pythons_spelling(frame):
    with pytest.raises(ValueError, match="^lambda_ must be"):
        ew.glasso(frame, lambda_=-1)
    with pytest.raises(ValueError, match="row 1, column 'v0'.*not a finite"):
        ew.glasso(frame.assign(v0=np.inf))
    with pytest.raises(ValueError, match="both numbers and text"):
        ew.glasso(frame.assign(v0=[1.5] * 239 + ["oops"]))
    with pytest.raises(TypeError):
        ew.glasso(frame, lambda_value=1)


def test_messages_keep_the_users_text():
    said = "'--x' is skewed. Add --transform log,diff, --ebic-gamma 0.5 or --prepare auto."
    assert in_python(said) == (
        "'--x' is skewed. Add transform=['log', 'diff'], ebic_gamma=0.5 or prepare='auto'."
    )


def test_findings_are_warnings_and_diagnostics(frame):
    with pytest.warns(ew.EdgewiseWarning, match="prepare='auto'") as caught:
        net = ew.correlation(frame.cumsum())
    assert caught[0].filename == __file__
    assert "random-walk" in set(net.diagnostics["code"])


def test_an_interrupt_stops_the_work_and_leaves_the_session_usable(frame):
    x = np.random.default_rng(0).standard_normal((100, 1500))
    ew.glasso(frame)
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ew.glasso(x, lambda_=0.001)
    threads = sys.modules["jpype"].JClass("java.lang.Thread")
    deadline = time.monotonic() + 30
    while any(one.getName() == "edgewise-call" for one in threads.getAllStackTraces().keySet()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert len(ew.glasso(frame).vertices) == 6


def test_without_java_it_says_how_to_get_one(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", "import edgewise; edgewise.glasso([[1, 2], [3, 5]])"],
        env={**os.environ, "JAVA_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert "needs a Java runtime" in done.stderr
