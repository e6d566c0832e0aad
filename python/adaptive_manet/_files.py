"""Which files a user's class reads.

A study runs a copy of them, named by their content. So a change in one makes the runs again. A run
may read nothing that the copy lacks, or it would stay in the store when that changes.
"""

import importlib.util
import os
import re
import site
import sys
from typing import Any

from ._errors import Error

COPY = re.compile(r".*/inputs/[0-9a-f]{20}/")
_SYSTEM = ("/dev/", "/etc/", "/proc/", "/sys/", "/usr/share/", "/usr/lib/")
_STANDARD = os.path.dirname(os.path.realpath(os.__file__)) + "/"
_INSTALLED = tuple(
    os.path.realpath(folder) + "/"
    for folder in (*site.getsitepackages(), site.getusersitepackages(), os.path.dirname(__file__))
)
_WRITES = os.O_WRONLY | os.O_TRUNC | os.O_EXCL | os.O_APPEND


def is_installed(path: str) -> bool:
    return os.path.realpath(path).startswith(_INSTALLED)


def is_users(path: str) -> bool:
    return not os.path.realpath(path).startswith((*_SYSTEM, _STANDARD, *_INSTALLED))


def _content(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


class Watch:
    """Sees each file that Python or SQLite opens. One that a library opens in C gets past it."""

    def __init__(self) -> None:
        #: Those of the classes, and the copies that they are in.
        self.folders: list[str] = []
        self.copies: list[str] = []
        self.is_loading = False
        self.is_on = False
        #: The user's files that have been read, or written.
        self.read: set[str] = set()
        self._written: set[str] = set()

    def start(self, file: str) -> None:
        if not self.folders:
            sys.addaudithook(self._hear)
        self.is_on = True
        self.folders.append(os.path.dirname(file) + "/")
        self.copies += COPY.findall(file)

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "sqlite3.connect") or not self.is_on:
            return
        flags = arguments[2] if event == "open" else 0
        if isinstance(arguments[0], int) or flags & os.O_DIRECTORY:
            return
        given = os.fsdecode(arguments[0])
        if given.endswith(".pyc") and "__pycache__" in given:
            given = importlib.util.source_from_cache(re.sub(r"\.opt-\d", "", given))
        path = os.path.abspath(given)
        if path in self.read or path in self._written or not is_users(path) or given == ":memory:":
            return
        self.is_on = False
        try:
            (self._note_writing if flags & _WRITES else self._note_reading)(given, path)
        finally:
            self.is_on = True

    def _note_writing(self, given: str, path: str) -> None:
        if not os.path.isabs(given) or path.startswith((*self.folders, *self.copies)):
            raise Error(
                f"{given} would be lost, since runs work in a copy of the protocol's folder. "
                "Write to an absolute path, from within a method, with a name for each run"
            )
        self._written.add(path)

    def _note_reading(self, given: str, path: str) -> None:
        exists = os.path.isfile(path)
        if not exists and (self.is_loading or given.startswith("<")):
            return
        if self.copies and not (exists and self._is_copied(path)):
            raise Error(
                f"{given} has changed since the study began; start it again"
                if self.is_loading
                else f"{given} is read during the run, so a study could not tell when it changes. "
                "Read or import it at the top of the protocol's file"
            )
        self.read.add(path)

    def _is_copied(self, path: str) -> bool:
        if path.startswith(tuple(self.copies)):
            return True
        name = os.path.basename(path)
        found = (os.path.join(at, name) for copy in self.copies for at, *_ in os.walk(copy))
        return any(_content(each) == _content(path) for each in found if os.path.isfile(each))


def imported_by(file: str, folders: list[str]) -> list[str]:
    """The files of some folders that a file may import, also from within its functions."""
    import ast

    found = []
    for node in ast.walk(ast.parse(_content(file))):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        level, within = getattr(node, "level", 0), getattr(node, "module", None) or ""
        starts = [os.path.normpath(os.path.join(file, *[".."] * level))] if level else folders
        for path, alias in ((start, alias) for start in starts for alias in node.names):
            for part in filter(None, f"{within}.{alias.name}".split(".")):
                path = os.path.join(path, part)
                found += [f"{path}.py", f"{path}/__init__.py"]
    return [path for path in found if os.path.isfile(path)]
