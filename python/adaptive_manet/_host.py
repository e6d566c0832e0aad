"""manet-compare within Python, for a run with a protocol that is written in it.

manet-compare starts this in its own place, with its path and then its flags.
"""

import os
import re
import signal
import sys
from typing import NoReturn

from . import _native, _seeds, _source
from ._declaration import declare, describe_failure
from ._errors import Error
from ._programs import SIMULATOR

_CLASS_FLAG = re.compile(r"(--(?:other)?protocol)=(.*\.py:.*)", re.IGNORECASE | re.DOTALL)
_BAD_INPUT = 2


def _stop(message: str, flags: list[str]) -> NoReturn:
    """Ends as manet-compare does, and at once: the simulator may be in the midst of an event."""
    print(f"manet-compare: {message}", file=sys.stderr, flush=True)
    if "--check" in flags:
        import json

        os.write(1, json.dumps({"error": message}).encode())
    os._exit(_BAD_INPUT)


class Host:
    """One run. A process can have one."""

    def __init__(self, flags: list[str]) -> None:
        self.flags = flags
        self.names: list[str] = []
        self.is_seeded = False
        # What a protocol prints must not spoil the JSON.
        sys.stdout = sys.stderr
        for each in (signal.SIGINT, signal.SIGPIPE):
            signal.signal(each, signal.SIG_DFL)

    def _seed(self, seed: int) -> None:
        """By the first node's seed, which the run number decides."""
        if not self.is_seeded:
            self.is_seeded = True
            _seeds.seed(seed + 1)

    def register(self, cls: type) -> str:
        """Returns the class's name in the simulator."""
        words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", cls.__name__)
        name = "-".join(["python", *words]).lower()
        name += "-other" if name in self.names else ""
        self.names.append(name)

        def fail(error: BaseException, address: int, now: float) -> str:
            _source.watch.is_on = False
            _stop(describe_failure(cls, error, address, now), self.flags)

        try:
            _native.register(declare(cls, fail, self._seed), name, cls.__name__)
        except ValueError as mistake:
            raise Error(str(mistake)) from None
        return name

    def run(self) -> int:
        """Prints the result, and returns the exit status."""
        flags, known = [], dict[str, str]()
        for flag in self.flags:
            if match := _CLASS_FLAG.fullmatch(flag):
                try:
                    if match[2] not in known:
                        known[match[2]] = self.register(_source.load(match[2]))
                except BaseException as error:
                    _stop(_source.explain(error), self.flags)
                flag = f"{match[1]}={known[match[2]]}"
            flags.append(flag)
        return _native.run_simulator(flags)


if __name__ == "__main__":
    if not os.path.samefile(sys.argv[1], SIMULATOR):
        _stop(
            f"a protocol in Python runs on the package's own simulator, and {sys.argv[1]} is "
            "another build. Leave out --program",
            sys.argv,
        )
    sys.exit(Host(sys.argv[2:]).run())
