"""What a user's class declares, checked and put in the form that the native half takes."""

import os
import random
import re
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from ._errors import Error
from ._files import COPY
from ._protocols import Protocol, stamp_of

NEEDS = (
    "battery",
    "energy",
    "frames",
    "location",
    "motion",
    "overhearing",
    "queues",
    "radio",
    "routing_header",
)
_LIMITS = {"int": (0, 2**32 - 1), "seconds": (0, 1e9), "float": (-1e308, 1e308), "bool": (0, 1)}
_FIRST_ADDRESS = 0x0A000001

T = TypeVar("T", bool, int, float)


def dotted(address: int) -> str:
    """An address as people write it, such as "10.0.0.1"."""
    return ".".join(map(str, address.to_bytes(4, "big")))


def node_number(address: int) -> int:
    """The number by which flags and results know the node with an address. The first is 0."""
    return address - _FIRST_ADDRESS


class Parameter(Generic[T]):
    """A value that a study can set or sweep, under the name that it has in the class.

    The default's type is the parameter's: write 1.0 for a number that need not be whole.
    """

    name = ""

    def __init__(self, default: T, meaning: str = "", bounds: tuple[T, T] | None = None) -> None:
        kinds = ((bool, "bool"), (int, "int"), (float, "float"))
        kind = next((name for each, name in kinds if isinstance(default, each)), None)
        if kind is None:
            raise Error(f"a parameter is a bool, an int or a float, and {default!r} is none")
        self.kind = "seconds" if isinstance(self, Seconds) else kind
        self.default: T = default
        self.bounds: tuple[T, T] | None = bounds
        self.meaning = meaning
        least, most = bounds or (default, default)
        lowest, highest = _LIMITS[self.kind]
        if not least <= default <= most:
            raise Error(f"a parameter's default, {default}, must lie within its bounds {bounds}")
        if not lowest <= least <= most <= highest or self.kind == "int" and (least % 1 or most % 1):
            raise Error(
                f"a parameter of the kind {self.kind} is from {lowest} to {highest}, and an int is "
                f"whole. For another number, write its default as a float: {float(default)}"
            )

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> T:
        # In a run, each object has the value itself, which comes before this.
        return self.default


class Seconds(Parameter[float]):
    """A parameter that is a time. A study may write it as 0.5 or as "500ms"."""


class Declaration(NamedTuple):
    """`Declaration` in class.rs reads it."""

    kind: str
    parameters: list[Parameter[Any]]
    needs: set[str]
    port: int
    handlers: set[str]
    is_policy: bool
    fates: object
    make: Callable[[dict[str, object], int, int], object]
    fail: Callable[[BaseException, int, float], str]


def _is_ours(cls: type) -> bool:
    return "_kind" in vars(cls) or "_required" in vars(cls) or cls.__module__ == __package__


def _names(cls: type) -> dict[str, object]:
    return {name: each for base in reversed(cls.__mro__) for name, each in vars(base).items()}


def _check_methods(cls: Any, own: set[str]) -> None:  # noqa: ANN401
    lacking = [name for name in cls._required if name not in own]
    if lacking:
        raise Error(f"{cls.__name__} must define {' and '.join(lacking)}")
    base = _names(next(each for each in cls.__mro__ if _is_ours(each)))
    names = _names(cls)
    handlers = sorted(name for name in base if name.startswith("on_"))
    for name in sorted(own):
        # Its author would wait in vain for it to be called.
        if handlers and name.startswith("on_") and name not in handlers:
            raise Error(
                f"{cls.__name__}.{name} would never be called. "
                f"The names that start with on_ are {', '.join(handlers)}"
            )
        if not handlers and name.startswith("on_") and hasattr(Protocol, name):
            raise Error(f"{cls.__name__}.{name} would never be called: only a Protocol has that")
        is_given = name in base or name in ("address", "random")
        if is_given and isinstance(names[name], Parameter):
            raise Error(f"{cls.__name__} has {name} already, so give the parameter another name")


def _needs(cls: Any, own: set[str]) -> set[str]:  # noqa: ANN401
    needs = {cls.needs} if isinstance(cls.needs, str) else set(cls.needs)
    if unknown := needs - set(NEEDS):
        first = min(unknown, key=str)
        raise Error(f"{cls.__name__}.needs are some of {', '.join(NEEDS)}, and not {first!r}")
    implied = {"on_frame": "frames", "on_overheard": "overhearing", "on_queue_drops": "battery"}
    return needs | {need for method, need in implied.items() if method in own}


def declare(
    cls: Any,  # noqa: ANN401
    fail: Callable[[BaseException, int, float], str],
    on_make: Callable[[int], None] = lambda seed: None,
) -> Declaration:
    """`fail` is told of an exception in the class's code, with the node's address and the time."""
    if not isinstance(cls, type) or not hasattr(cls, "_kind"):
        raise Error(
            f"{getattr(cls, '__name__', repr(cls))} is not a subclass of adaptive_manet's "
            "Protocol, PathMetric, NextHop, Policy or ModePolicy"
        )
    declared: Any = cls
    own = {name for base in cls.__mro__[:-1] if not _is_ours(base) for name in vars(base)}
    _check_methods(cls, own)
    port = getattr(cls, "port", 1)
    if not isinstance(port, int) or not 0 < port < 2**16:
        raise Error(f"{cls.__name__}.port must be from 1 to 65535, not {port!r}")

    def make(values: dict[str, object], seed: int, address: int) -> object:
        on_make(seed)
        instance = declared.__new__(declared)
        vars(instance).update(values, random=random.Random(seed), address=address)
        return instance

    return Declaration(
        kind=declared._kind,
        parameters=[each for each in _names(cls).values() if isinstance(each, Parameter)],
        needs=_needs(cls, own),
        port=port,
        handlers=own,
        is_policy=hasattr(cls, "_is_policy"),
        fates=getattr(cls, "_fates", None),
        make=make,
        fail=fail,
    )


def check_unchanged(cls: type) -> None:
    """Fails unless a class is still what its file makes, which is what a run gets."""
    for base in cls.__mro__:
        members, file, stamp = vars(base).get("_as_made", ({}, None, None))
        if file is not None and stamp_of(file) != stamp:
            raise Error(
                f"{os.path.basename(file)} has changed since {base.__name__} was imported. "
                f'Import it anew, or name it as "{os.path.relpath(file)}:{cls.__name__}"'
            )
        for name in (name for name in vars(base) if members and not name.startswith("_")):
            if vars(base)[name] is not members.get(name):
                raise Error(
                    f"{base.__name__}.{name} was set after the class was made, and a run loads the "
                    "class from its file. Make it a manet.Parameter, and set that in the study"
                )


def with_own_paths(trace: str) -> str:
    """A traceback without the folder of the copy that a study runs, which would mislead."""
    return re.sub(f'(?<=File "){COPY.pattern}', "", trace)


def describe_failure(cls: type, error: BaseException, address: int, now: float) -> str:
    """The traceback, and then what failed where and when."""
    import traceback

    trace = with_own_paths("".join(traceback.format_exception(error)))
    place = f"node {node_number(address)} ({dotted(address)})"
    return f"{trace}{cls.__name__} failed at {place}, at {now:.6f} s"
