"""The classes from which users derive their protocols.

Each node has an object of its own. It has its parameters, `address` and `random` before
`__init__` runs, which takes no arguments.
"""

import os
import sys
from collections.abc import Collection
from random import Random
from typing import ClassVar

from ._native import Choice, Frame, Hop, Message, Neighbour, Node, Observed, Packet

#: Those of a node whose choices are an environment's observations.
OBSERVED_NEEDS = ("motion", "location", "queues", "energy")


def stamp_of(file: str | None) -> tuple[int, int] | None:
    status = os.stat(file) if file and os.path.isfile(file) else None
    return None if status is None else (status.st_mtime_ns, status.st_size)


class Base:
    """What all kinds share."""

    _required: ClassVar[tuple[str, ...]] = ()

    #: What the node must know: some of battery, energy, frames, location, motion, overhearing,
    #: queues, radio and routing_header.
    needs: ClassVar[Collection[str]] = ()
    #: The node's address, as a number.
    address: int
    #: The node's generator, which the run number seeds.
    random: Random
    #: Its members, its file and that file's stamp, when the class was made.
    _as_made: ClassVar[tuple[dict[str, object], str | None, object]]

    def __init_subclass__(cls) -> None:
        file = getattr(sys.modules.get(cls.__module__), "__file__", None)
        is_ours = cls.__module__.startswith("adaptive_manet.")
        cls._as_made = ({}, None, None) if is_ours else (dict(vars(cls)), file, stamp_of(file))


class Protocol(Node, Base):
    """A whole routing protocol. It must define `on_data`, and may define the other handlers."""

    _kind = "Protocol"
    _required = ("on_data",)

    #: The UDP port of its messages.
    port: ClassVar[int] = 6550

    def on_data(self, packet: Packet) -> None:
        """A data packet needs a decision: forward, drop or hold it, now or later.

        A packet for this node comes here only if it has a routing header. Deliver that one.
        """
        raise NotImplementedError

    def on_message(self, message: Message) -> None:
        """A control message has arrived. Its bytes may be damaged: if so, call `reject`."""

    def on_link_failed(self, neighbour: int, packet: Packet | None) -> None:
        """A frame to a neighbour was given up. Its data packet, if any, needs a new decision."""
        if packet is not None:
            self.drop(packet, "link_failed")

    def on_message_lost(self, neighbour: int, message: Message) -> None:
        """Follows `on_link_failed`, if the frame held a control message."""

    def on_link_recovered(self, neighbour: int) -> None:
        """A neighbour has acknowledged a frame, for the first time since its link failed."""

    def on_arrived(self, packet: Observed) -> None:
        """A plain packet for this node has arrived, and has been delivered."""

    def on_overheard(self, packet: Observed) -> None:
        """A frame for another node was overheard."""

    def on_frame(self, frame: Frame) -> None:
        """The link layer is done with a frame that this node sent."""

    def on_queue_drops(self, frames: int) -> None:
        """The node's queues have dropped so many frames. It is told before its next timer."""

    def on_interface_down(self) -> None:
        """The node's radio has gone. Timers go on."""

    def on_interface_up(self) -> None:
        """The radio is back."""


class PathMetric(Base):
    """Makes AODV choose another route. It gives each path a value, hop by hop from its source."""

    _kind = "PathMetric"
    _required = ("start", "extend", "is_better")

    def start(self) -> float:
        """The value of a path that has no hops yet."""
        raise NotImplementedError

    def extend(self, path: float, hop: Hop) -> float:
        """The value of a path that has gone one hop further. It must be no better than before."""
        raise NotImplementedError

    def is_better(self, a: float, b: float) -> bool:
        """Usually `a < b` or `a > b`. If neither is better, the path with fewer hops wins."""
        raise NotImplementedError


class NextHop(Base):
    """Chooses each packet's next hop. Beacons, waiting and link failures are seen to."""

    _kind = "NextHop"
    _required: ClassVar[tuple[str, ...]] = ("choose",)

    #: To add to these, name them too.
    needs: ClassVar[Collection[str]] = ("motion", "location")

    def choose(self, choice: Choice) -> Neighbour | int | None:
        """One of `choice.neighbours` or its address, or None to have the packet wait.

        It is not asked if the destination is a neighbour.
        """
        raise NotImplementedError

    def learn(self, frame: Frame) -> None:
        """Takes in the outcome of a data frame to a neighbour."""
