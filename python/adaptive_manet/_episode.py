"""One run as an agent meets it: decisions that wait for an answer, and the fates of packets."""

import contextlib
import os
import pickle
import weakref
from typing import IO, Any, NamedTuple

from . import _agents
from ._declaration import node_number
from ._errors import Error
from ._run import Prepared, Run


class Fate(NamedTuple):
    """What became of a packet."""

    #: Its number within the episode, as a decision's `info["packet"]` has it.
    packet: int
    #: The numbers of its ends.
    source: int
    destination: int
    #: When it was sent, in seconds.
    sent: float
    #: The seconds until it arrived, or was known to be lost.
    delay: float
    #: The links that it has crossed.
    hops: int
    #: Why it was lost, or None. It is routing's cause, or "missing" if routing did not drop it.
    cause: str | None

    @property
    def delivered(self) -> bool:
        return self.cause is None


class Decision(NamedTuple):
    address: int
    time: float
    packet: int | None
    #: The addresses in the slots.
    neighbours: list[int]
    numbers: bytearray


def _release(run: Run, pipes: tuple[IO[bytes], ...], owner: int) -> None:
    if os.getpid() == owner:  # A forked copy must leave the run alone.
        run.close()
    for pipe in pipes:
        with contextlib.suppress(OSError):
            pipe.close()


class Episode:
    """A process of its own, since ns-3 has one simulation in each, and frees not all of it."""

    def __init__(self, prepared: Prepared, run: int, slots: int) -> None:
        (questions, its_questions), (its_answers, answers) = os.pipe(), os.pipe()
        self._reader, self._writer = open(questions, "rb"), open(answers, "wb", buffering=0)
        line = {_agents.VARIABLE: f"{its_questions} {its_answers} {slots}"}
        try:
            self._run = Run(prepared, run, (its_questions, its_answers), **line)
        finally:
            os.close(its_questions)
            os.close(its_answers)
        pipes = (self._reader, self._writer)
        self.close = weakref.finalize(self, _release, self._run, pipes, os.getpid())
        #: manet-compare's result, once the run has ended.
        self.result: dict[str, Any] | None = None
        self.warnings = ""

    def _exchange(self, answer: int | None) -> Any:  # noqa: ANN401
        try:
            if answer is not None:
                self._writer.write(pickle.dumps(answer))
            return pickle.load(self._reader)
        except (EOFError, BrokenPipeError):
            self._run.finish()
            raise Error("the run ended before its time") from None

    def advance(self, action: int | None) -> tuple[Decision | None, list[Fate]]:
        """Answers the latest decision. Returns the next, if any, and the fates known since."""
        decision, known = self._exchange(action)
        fates = [Fate(n, node_number(a), node_number(b), *rest) for n, a, b, *rest in known]
        if decision is None:
            self.result, self.warnings = self._run.finish()
            self.close()
            return None, fates
        return Decision(*decision), fates

    def true_motion(self) -> list[list[float]]:
        """Each node's position and velocity. A decision must be waiting."""
        motion: list[list[float]] = self._exchange(_agents.STATE)
        return motion
