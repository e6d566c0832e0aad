"""The package's two programs, and the commands that start them."""

import os
import signal
import sys
from typing import NoReturn

from . import _source
from ._errors import Error

_FOLDER = os.path.join(os.path.dirname(__file__), "bin")
LAB = os.path.join(_FOLDER, "manet-lab")
SIMULATOR = os.path.join(_FOLDER, "manet-compare")


def environment() -> dict[str, str]:
    """That in which manet-lab takes this package's simulator and this Python."""
    if _source.is_in_run():
        raise Error(
            "a run has loaded the protocol's file, which starts another run. "
            'Put the lines that do so under `if __name__ == "__main__":`'
        )
    return {"MANET_COMPARE": SIMULATOR, **os.environ, "ADAPTIVE_MANET_PYTHON": sys.executable}


def _become(program: str, arguments: list[str]) -> NoReturn:
    # Python ignores these, and the program would inherit that.
    for each in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(each, signal.SIG_DFL)
    os.execve(program, [program, *arguments], environment())


def lab() -> NoReturn:
    """The command manet-lab."""
    _become(LAB, sys.argv[1:])


def compare() -> NoReturn:
    """The command manet-compare."""
    needs_python = any(".py:" in flag for flag in sys.argv[1:])
    _become(SIMULATOR, [f"--python={sys.executable}"] * needs_python + sys.argv[1:])
