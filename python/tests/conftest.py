import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def frame():
    """Each node follows the one before it, both at once and a step later."""
    x = np.random.default_rng(7).standard_normal((240, 6))
    for i in range(1, 6):
        x[:, i] += 0.5 * x[:, i - 1]
        x[1:, i] += 0.5 * x[:-1, i - 1]
    return pd.DataFrame(x, columns=[f"v{i}" for i in range(6)])
