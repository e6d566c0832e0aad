"""Protocols that decide by an environment's observation, so that a trained policy can run."""

import operator
from collections.abc import Collection
from typing import Any, ClassVar, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ._native import MODE_FEATURES, NEIGHBOUR_FEATURES, NODE_FEATURES, Choice, observe
from ._protocols import OBSERVED_NEEDS, Base, NextHop

__all__ = ["MODE_FEATURES", "NEIGHBOUR_FEATURES", "NODE_FEATURES"]

Observation = dict[str, NDArray[Any]]

SLOTS = 16
MODES = 3
_OWN = len(NODE_FEATURES)


def next_hop_observation(numbers: bytearray, filled: int) -> Observation:
    """From what observation.rs writes."""
    flat = np.frombuffer(numbers, np.float32)
    table = flat[_OWN:].reshape(-1, len(NEIGHBOUR_FEATURES))
    mask = np.zeros(len(table), np.int8)
    mask[:filled] = 1
    return {"observation": table, "node": flat[:_OWN], "action_mask": mask}


def mode_observation(numbers: bytearray) -> Observation:
    """From what modes.rs writes."""
    flat = np.frombuffer(numbers, np.float32)
    return {"observation": flat, "action_mask": np.ones(MODES, np.int8)}


def checked_action(action: SupportsIndex, count: int) -> int:
    number = operator.index(action)
    if not 0 <= number < count:
        raise ValueError(f"an action is from 0 to {count - 1}, not {number}")
    return number


class Policy(NextHop):
    """A policy of `env`, as a protocol. It sees and does exactly what an agent does there."""

    _required = ("act",)
    _is_policy = True

    needs: ClassVar[Collection[str]] = OBSERVED_NEEDS
    #: As the environment's `slots`.
    slots: ClassVar[int] = SLOTS

    def act(self, observation: Observation) -> SupportsIndex:
        """The slot of the next hop. With an empty one, the packet waits."""
        raise NotImplementedError

    def choose(self, choice: Choice) -> int | None:
        addresses, numbers = observe(choice, self.slots)
        slot = checked_action(self.act(next_hop_observation(numbers, len(addresses))), self.slots)
        return addresses[slot] if slot < len(addresses) else None


class ModePolicy(Base):
    """A policy of `mode_env`, as a protocol: AMAHR, in which it chooses each node's mode."""

    _kind = "ModePolicy"
    _required = ("act",)

    def act(self, observation: Observation) -> SupportsIndex:
        """0, 1 or 2, for MODE 1, 2 or 3."""
        raise NotImplementedError

    def _decide(self, now: float, numbers: bytearray) -> int:
        return 1 + checked_action(self.act(mode_observation(numbers)), MODES)
