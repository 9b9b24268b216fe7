"""Infers the network behind signals on nodes.

    import edgewise as ew
    net = ew.glasso(frame, prepare="auto", fdr=0.05)
    net.edges

Each method and command of the command line is a function here, with the same options.
"""

from edgewise import _commands
from edgewise._call import EdgewiseWarning, load
from edgewise._commands import *  # noqa: F403
from edgewise._results import Network, Result

__all__ = ["EdgewiseWarning", "Network", "Result", "load"]
__all__ += _commands.__all__
