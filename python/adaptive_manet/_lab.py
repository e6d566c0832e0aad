"""Starts manet-lab, shows its progress, and turns its last words into an exception."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from typing import IO, Any, NamedTuple

from ._errors import Error
from ._programs import LAB, environment
from ._study_text import StudyText

_PREFIX = "manet-lab: "
_RUNS_ARE_MISSING = 1


class Answer(NamedTuple):
    output: str
    #: What it said of the runs that failed, if any are missing.
    failures: str | None


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """It appears with the first news, so a study whose runs are all stored has none."""
    with contextlib.ExitStack() as stack:
        bars: list[Any] = []

        def show(done: int, total: int) -> None:
            if not bars:
                with warnings.catch_warnings():  # Of a notebook without widgets, where text does.
                    warnings.simplefilter("ignore")
                    from tqdm.auto import tqdm

                bars.append(stack.enter_context(tqdm(total=total, unit="run", smoothing=0)))
            if done < bars[0].n or total != bars[0].total:  # The second stage of a precision.
                bars[0].reset(total)
            bars[0].update(done - bars[0].n)

        yield show


def _messages(stream: IO[str], show: Callable[[int, int], None] | None) -> list[str]:
    messages: list[str] = []
    for line in stream:
        if line.startswith("progress "):
            if show:
                show(*map(int, line.split()[1:]))
        elif line.startswith((_PREFIX, "A run failed")) or not messages:
            messages.append(line)
        else:
            messages[-1] += line
    return [message.rstrip() for message in messages]


def call(
    arguments: list[str], study: tuple[str, StudyText] | None = None, progress: bool = False
) -> Answer:
    """`study` is the name of a file that does not exist, and the text to take for it."""
    with tempfile.TemporaryFile() as text, tempfile.TemporaryFile() as output:
        text.write(study[1].text().encode() if study else b"")
        text.seek(0)
        process = subprocess.Popen(
            [LAB, *arguments[:1], *["--stdin"] * bool(study), *arguments[1:]],
            stdin=text,
            stdout=output,
            stderr=subprocess.PIPE,
            env={**environment(), "MANET_LAB_PROGRESS": "lines"},
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        )
        with process, _progress_bar() as show:
            assert process.stderr
            try:
                messages = _messages(process.stderr, show if progress else None)
            except BaseException:
                # The lab first, or it would store its runs' ends as failures.
                process.kill()
                os.killpg(process.pid, signal.SIGKILL)
                raise
        output.seek(0)
        printed = output.read().decode(errors="replace")
    if study:
        messages = [study[1].with_keys(message, study[0]) for message in messages]
    if process.returncode not in (0, _RUNS_ARE_MISSING):
        cause = messages[-1] if messages else f"manet-lab ended with {process.returncode}"
        raise Error(cause.removeprefix(_PREFIX))
    for message in messages:
        if message.startswith(_PREFIX):
            warn(message.removeprefix(_PREFIX))
    failures = [message for message in messages if not message.startswith(_PREFIX)]
    return Answer(printed, "\n".join(failures[:1]) if process.returncode else None)


def warn(message: str) -> None:
    """A warning that names the user's line, however deep within the package it arises."""
    level, frame = 2, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
