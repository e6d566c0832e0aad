"""Studies, routing protocols and learning environments for mobile ad hoc networks, on ns-3.

The manual is docs/python.md in the project's sources.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._declaration import Parameter, Seconds, dotted, node_number
from ._errors import Error, MissingRuns
from ._native import VERSION as __version__
from ._native import Choice, Frame, Hop, Message, Neighbour, Observed, Packet, Radio, Timer
from ._protocols import NextHop, PathMetric, Protocol

if TYPE_CHECKING:
    from ._check import check
    from ._environments import ModeEnv, NextHopEnv, SharedPolicyEnv, env, mode_env
    from ._episode import Fate
    from ._policies import (
        MODE_FEATURES,
        NEIGHBOUR_FEATURES,
        NODE_FEATURES,
        ModePolicy,
        Observation,
        Policy,
    )
    from ._results import Results, load
    from ._studies import run_study, simulate
else:
    # Every run of a protocol imports this package, and would wait for pandas and the rest.
    _LATER = {
        "_check": "check",
        "_environments": "ModeEnv NextHopEnv SharedPolicyEnv env mode_env",
        "_episode": "Fate",
        "_policies": "MODE_FEATURES NEIGHBOUR_FEATURES NODE_FEATURES ModePolicy Observation Policy",
        "_results": "Results load",
        "_studies": "run_study simulate",
    }

    def __getattr__(name: str) -> Any:  # noqa: ANN401
        for module, names in _LATER.items():
            if name in names.split():
                return getattr(import_module(f".{module}", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "MODE_FEATURES",
    "NEIGHBOUR_FEATURES",
    "NODE_FEATURES",
    "Choice",
    "Error",
    "Fate",
    "Frame",
    "Hop",
    "Message",
    "MissingRuns",
    "ModeEnv",
    "ModePolicy",
    "Neighbour",
    "NextHop",
    "NextHopEnv",
    "Observation",
    "Observed",
    "Packet",
    "Parameter",
    "PathMetric",
    "Policy",
    "Protocol",
    "Radio",
    "Results",
    "Seconds",
    "SharedPolicyEnv",
    "Timer",
    "__version__",
    "check",
    "dotted",
    "env",
    "load",
    "mode_env",
    "node_number",
    "run_study",
    "simulate",
]
