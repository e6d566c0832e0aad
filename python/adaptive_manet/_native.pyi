"""The native half. An address is a number, a time is in seconds, and a length is in metres."""

from collections.abc import Callable
from typing import TypeAlias, final

from ._declaration import Declaration

Vector: TypeAlias = tuple[float, float, float]

VERSION: str
TRIALS: list[str]
NEIGHBOUR_FEATURES: list[str]
NODE_FEATURES: list[str]
MODE_FEATURES: list[str]

@final
class Message:
    """A control message. Its bytes are unchecked."""

    data: bytes
    sender: int
    """The neighbour that sent it. In a routing header, its IP source."""
    destination: int | None
    """Its IP destination, if it came in a routing header."""
    is_broadcast: bool
    ttl: int
    snr_db: float | None
    power_dbm: float | None

@final
class Packet:
    """A data packet without its payload. It must be forwarded, delivered or dropped, once."""

    source: int
    destination: int
    identification: int
    """With the ends and the protocol, it tells one packet from another."""
    protocol: int
    tos: int
    ttl: int
    size: int
    """The bytes after the IP header and any routing header."""
    is_local: bool
    """Whether an application on this node has just sent it."""
    previous_hop: int | None
    snr_db: float | None
    power_dbm: float | None
    destination_position: Vector | None
    """From the location service. It needs "location"."""
    destination_velocity: Vector | None
    routing_header: bytes
    """The packet is forwarded with whatever you put here. It needs "routing_header"."""

@final
class Observed:
    """A packet to learn from, which needs no decision."""

    source: int
    destination: int
    identification: int
    size: int
    ttl: int
    previous_hop: int | None
    routing_header: bytes
    snr_db: float | None
    power_dbm: float | None

@final
class Frame:
    """What the link layer says of a frame that it is done with."""

    neighbour: int | None
    """None for a broadcast."""
    destination: int | None
    """That of its data packet, or None for a control message."""
    acknowledged: bool
    waited: float
    """From routing's decision until its first transmission."""
    on_air: float
    took: float
    """From routing's decision until the link layer was done."""
    transmissions: int
    bits_per_second: float | None

@final
class Radio:
    """What a driver knows of its own radio."""

    transmit_dbm: float
    detection_dbm: float
    least_snr_db: float
    bits_per_second: float | None
    range: float | None
    """It is known with "motion", if the loss follows from the distance."""

@final
class Timer:
    def cancel(self) -> None:
        """Its function is not called any more."""

@final
class Hop:
    """One hop of a path, as the node at its end knows it."""

    now: float
    neighbour: int
    """The node at its start."""
    is_last: bool
    """Whether this node is the path's destination."""
    snr_db: float | None
    power_dbm: float | None
    receive_ratio: float | None
    """The share of the neighbour's HELLOs that arrive, if they are numbered."""
    send_ratio: float | None
    energy: float
    """This node's joules, which are infinite without a battery. It needs "energy"."""
    queue: int
    """The frames that wait at this node. It needs "queues"."""
    rate: float | None
    """Bits a second toward the neighbour. It needs "frames"."""
    position: Vector
    """This and the rest need "motion"."""
    velocity: Vector
    neighbour_position: Vector | None
    lifetime: float
    """How long the link will last, if both nodes keep their velocities."""

@final
class Neighbour:
    """A neighbour, as its latest beacon had it. It is equal to its address, also as a key."""

    address: int
    age: float
    """How long ago that beacon came."""
    snr_db: float | None
    power_dbm: float | None
    position: Vector
    velocity: Vector
    progress: float
    """By how much it is nearer to the packet's destination than this node is."""
    energy: float
    """It needs "energy"."""
    queue: int
    """It needs "queues"."""

@final
class Choice:
    """What a node knows when it must pass a packet on."""

    now: float
    neighbours: list[Neighbour]
    """There is one at least."""
    source: int
    destination: int
    destination_position: Vector
    previous_hop: int | None
    ttl: int
    position: Vector
    velocity: Vector
    range: float | None
    energy: float
    queue: int

class Node:
    """What a protocol's node knows, and what it can do."""

    @property
    def now(self) -> float: ...
    @property
    def mtu(self) -> int: ...
    @property
    def has_link_feedback(self) -> bool:
        """Whether `on_link_failed` is ever called."""

    @property
    def position(self) -> Vector:
        """It needs "motion", as does the velocity."""

    @property
    def velocity(self) -> Vector: ...
    @property
    def energy(self) -> float:
        """The joules that are left, which are infinite without a battery. It needs "energy"."""

    @property
    def battery(self) -> float:
        """The share that was left at the latest timer. It needs "battery"."""

    @property
    def queue(self) -> int:
        """The frames that wait to be sent. It needs "queues"."""

    @property
    def radio(self) -> Radio | None:
        """It needs "radio", and is not known yet in `__init__`."""

    def broadcast(
        self,
        data: bytes,
        *,
        kind: str = "Message",
        delay: float | None = None,
        ttl: int = 1,
        power_reduction: float = 0.0,
        between: tuple[int, int] | None = None,
    ) -> None:
        """Sends a control message to all neighbours.

        It is counted under `kind`. It waits up to 10 ms at random, or else exactly `delay`.
        `power_reduction` is in dB. With `between`, `data` is a routing header in an IP packet
        with that source and destination.
        """

    def send(
        self,
        neighbour: int | None,
        data: bytes,
        *,
        kind: str = "Message",
        delay: float | None = None,
        ttl: int = 1,
        power_reduction: float = 0.0,
        between: tuple[int, int] | None = None,
    ) -> None:
        """The same, to one neighbour. It waits at random only if it answers a broadcast."""

    def reject(self) -> None:
        """Counts the message in hand as damaged."""

    def sender_is(self, neighbour: int) -> None:
        """Says who sent the frame in hand, as a routing header tells, which spares ARP."""

    def forward(self, packet: Packet, neighbour: int, *, power_reduction: float = 0.0) -> None: ...
    def deliver(self, packet: Packet) -> None:
        """Hands a packet with a routing header to this node's transport layer."""

    def drop(self, packet: Packet, cause: str = "no_route") -> None:
        """Other causes are such as "link_failed", "loop", "congestion" and "deliberate"."""

    def hold(self, packet: Packet) -> None:
        """Keeps a packet, within the attributes MaxQueueLen and MaxQueueTime."""

    def take_held(self, destination: int | None = None) -> list[Packet]:
        """Takes out the held packets, oldest first. Each needs a new decision."""

    def after(self, seconds: float, function: Callable[..., object], *arguments: object) -> Timer:
        """Calls a function once."""

    def every(self, seconds: float, function: Callable[..., object], *arguments: object) -> Timer:
        """Calls a function once in each period, at a random point, so that nodes drift apart."""

    def set_route(self, destination: int, next_hop: int, cost: int = 1) -> None:
        """Enters a route in the table that results and traces show. It forwards nothing."""

    def remove_route(self, destination: int) -> None: ...
    def next_hop(self, destination: int) -> int | None: ...
    def destinations_via(self, neighbour: int) -> list[int]: ...
    def set_role(self, role: str) -> None:
        """Gives the node a role, which reports count and the replay shows. The first is "none"."""

    def note(self, outcome: str) -> None:
        """Counts something. A result has the sum over all nodes under `own`, in `Notes`."""

    def warn(self, text: str) -> None:
        """Tells the user, once however many nodes say it."""

@final
class Fates:
    def number_of(self, choice: Choice) -> int | None: ...
    def take(self) -> list[tuple[int, int, int, float, float, int, str | None]]: ...
    def close(self) -> None: ...

def observe(choice: Choice, slots: int) -> tuple[list[int], bytearray]: ...
def register(declaration: Declaration, name: str, title: str) -> None: ...
def run_trial(
    declaration: Declaration, trial: int, settings: list[tuple[str, str]]
) -> str | None: ...
def run_simulator(arguments: list[str]) -> int: ...
def true_motion() -> list[list[float]]: ...
