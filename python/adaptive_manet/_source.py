"""Loads a user's class from its file, and tells which files it is made of.

A study runs a copy of those files, named by their content. So a change in one makes the runs
again, and an edit during the study changes none. `main` prints them for manet-lab.
"""

import importlib.util
import os
import random
import site
import sys
from typing import Any

from ._errors import Error

#: Set within a run, and while a class is being loaded.
is_in_run = False

_SYSTEM = ("/dev/", "/etc/", "/proc/", "/sys/", "/usr/share/", "/usr/lib/")
_STANDARD = os.path.dirname(os.path.realpath(os.__file__)) + "/"
_INSTALLED = tuple(
    os.path.realpath(folder) + "/"
    for folder in (*site.getsitepackages(), site.getusersitepackages(), os.path.dirname(__file__))
)
_opened: set[str] = set()
_own_modules: list[str] = []
_is_loading = False


def _is_users(path: str) -> bool:
    return not os.path.realpath(path).startswith((*_SYSTEM, _STANDARD, *_INSTALLED))


def _watch(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or isinstance(arguments[0], int):
        return
    is_only_written = arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL | os.O_DIRECTORY)
    path = os.path.abspath(os.fsdecode(arguments[0]))
    if is_only_written or path.endswith((".py", ".pyc")) or path in _opened or not _is_users(path):
        return
    if not _is_loading:
        raise Error(
            f"{arguments[0]} is read during the run, so a study could not tell when it changes. "
            "Read it at the top of the protocol's file"
        )
    _opened.add(path)


def load(name: str) -> type:
    """The class that a text such as "mine.py:Mine" names. An exception in its file is passed on."""
    global _is_loading, is_in_run
    given, _, class_name = name.rpartition(":")
    path = os.path.abspath(given)
    if not os.path.isfile(path):
        raise Error(f"there is no file {given}")
    if not is_in_run:
        sys.addaudithook(_watch)
    is_in_run = sys.dont_write_bytecode = True
    # Another protocol's helpers may have the same names as this one's.
    for each in _own_modules:
        sys.modules.pop(each, None)
    stem = os.path.basename(path).removesuffix(".py")
    spec = importlib.util.spec_from_file_location(f"_{stem}" if stem in sys.modules else stem, path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    folder, here = os.path.dirname(path), os.getcwd()
    sys.path[0], sys.argv = folder, [path]
    random.seed(0)
    os.chdir(folder)
    _is_loading = True
    try:
        spec.loader.exec_module(module)
    finally:
        _is_loading = False
        os.chdir(here)
    _own_modules[:] = [name for name, file in _module_files().items() if _is_users(file)]
    found = getattr(module, class_name, None)
    if not isinstance(found, type):
        own = [
            k for k, v in vars(module).items() if isinstance(v, type) and v.__module__ == spec.name
        ]
        raise Error(f"{given} has no class {class_name}; it has {', '.join(own) or 'none'}")
    return found


def _module_files() -> dict[str, str]:
    files = {name: getattr(each, "__file__", None) for name, each in list(sys.modules.items())}
    return {name: os.path.abspath(file) for name, file in files.items() if isinstance(file, str)}


def _imported_by(file: str, folder: str) -> list[str]:
    """The files of `folder` that a file may import, also from within its functions."""
    import ast

    with open(file, "rb") as source:
        nodes = list(ast.walk(ast.parse(source.read())))
    found = []
    for node in nodes:
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        level, within = getattr(node, "level", 0), getattr(node, "module", None) or ""
        start = os.path.normpath(os.path.join(file, *[".."] * level)) if level else folder
        for alias in node.names:
            path = start
            for part in filter(None, f"{within}.{alias.name}".split(".")):
                path = os.path.join(path, part)
                found += [f"{path}.py", f"{path}/__init__.py"]
    return [path for path in found if os.path.isfile(path)]


def _files(name: str) -> dict[str, list[str]]:
    """The user's own files, the class's first, and the installed ones that it has imported."""
    load(name)
    own = [os.path.abspath(name.rpartition(":")[0])]
    loaded = sorted(filter(os.path.isfile, {*_opened, *_module_files().values()}))
    own += [path for path in loaded if _is_users(path) and path != own[0]]
    for file in own:
        if file.endswith(".py"):
            own += sorted(set(_imported_by(file, os.path.dirname(own[0]))) - set(own))
    installed = [path for path in loaded if os.path.realpath(path).startswith(_INSTALLED)]
    return {"own": own, "installed": installed}


def explain(error: BaseException) -> str:
    """Why a class was not loaded: our own words, or the traceback within the user's files."""
    import traceback

    def is_users(file: str) -> bool:
        return os.path.isfile(file) and _is_users(file)

    trace = error.__traceback__
    while trace and not is_users(trace.tb_frame.f_code.co_filename):
        trace = trace.tb_next
    if trace is None and isinstance(error, Error):
        return str(error)
    return "".join(traceback.format_exception(type(error), error, trace)).rstrip()


def main() -> None:
    import json

    answer, sys.stdout = sys.stdout, sys.stderr
    try:
        said: object = _files(sys.argv[1])
    except BaseException as error:
        said = {"error": explain(error)}
    answer.write("\n" + json.dumps(said))
