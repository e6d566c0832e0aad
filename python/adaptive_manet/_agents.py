"""The protocols of the environments, whose nodes ask the agent's process what to do.

A run names them as it does a user's. Its environment has the two pipes and the number of slots.
Without those, as when manet-lab checks the flags, each node takes the first action.
"""

import atexit
import os
import pickle

from adaptive_manet import _native
from adaptive_manet._protocols import OBSERVED_NEEDS, Base, NextHop

VARIABLE = "ADAPTIVE_MANET_AGENT"
#: In place of an action, it asks for the true state of the network.
STATE = -1


class _Line:
    def __init__(self, questions: int, answers: int, slots: int) -> None:
        self.writer, self.reader = open(questions, "wb"), open(answers, "rb")
        self.slots = slots
        atexit.register(self.end)

    def tell(self, message: object) -> None:
        self.writer.write(pickle.dumps(message))
        self.writer.flush()

    def ask(self, *decision: object) -> int:
        self.tell((decision, _fates.take()))
        while True:
            try:
                action: int = pickle.load(self.reader)
            except EOFError:  # The agent has gone.
                os._exit(0)
            if action != STATE:
                return action
            self.tell(_native.true_motion())

    def end(self) -> None:
        _fates.close()
        self.tell((None, _fates.take()))


_fates = _native.Fates()
_line = _Line(*map(int, os.environ[VARIABLE].split())) if VARIABLE in os.environ else None


class NextHopAgent(NextHop):
    needs = OBSERVED_NEEDS
    _fates = _fates
    _is_policy = True

    def choose(self, choice: _native.Choice) -> int | None:
        if _line is None:
            return None
        addresses, numbers = _native.observe(choice, _line.slots)
        slot = _line.ask(self.address, choice.now, _fates.number_of(choice), addresses, numbers)
        return addresses[slot] if slot < len(addresses) else None


class ModeAgent(Base):
    _kind = "ModePolicy"
    _fates = _fates

    def _decide(self, now: float, numbers: bytearray) -> int:
        return 1 + (_line.ask(self.address, now, None, [], numbers) if _line else 0)
