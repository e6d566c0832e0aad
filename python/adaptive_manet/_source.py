"""Loads a user's class from its file, within a run. `main` tells manet-lab what it is made of."""

import importlib.util
import os
import sys
from types import ModuleType

from . import _seeds
from ._errors import Error
from ._files import Watch, imported_by, is_installed, is_users

watch = Watch()
_own_modules: list[str] = []


def is_in_run() -> bool:
    return bool(watch.folders)


def place_of(name: str) -> tuple[str, str]:
    """The file of a name such as "mine.py:Mine", and the folder from which it is imported."""
    given = name.rpartition(":")[0]
    if not os.path.isfile(given):
        raise Error(f"there is no file {given}")
    path = os.path.realpath(given)
    root = os.path.dirname(path)
    while root != "/" and os.path.isfile(os.path.join(root, "__init__.py")):
        root = os.path.dirname(root)
    return path, root


def execute(name: str) -> type:
    """Runs a class's file in its folder, and returns the class. An exception is passed on."""
    path, root = place_of(name)
    # The helpers of another protocol, or of an earlier version, may have the names of this one's.
    for each in _own_modules:
        sys.modules.pop(each, None)
    before, here = set(sys.modules), os.getcwd()
    full = os.path.relpath(path, root).removesuffix(".py").replace("/", ".")
    spec = importlib.util.spec_from_file_location(f"{full}_" if full in before else full, path)
    assert spec and spec.loader
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    folders = dict.fromkeys([os.path.dirname(path), root])
    sys.path[:] = [*folders, *(each for each in sys.path if each not in folders)]
    os.chdir(os.path.dirname(path))
    try:
        spec.loader.exec_module(module)
    finally:
        os.chdir(here)
        new = {name: file for name, file in _module_files().items() if name not in before}
        _own_modules[:] = [name for name, file in new.items() if is_users(file)]
    return _class_in(module, *name.rsplit(":", 1))


def _class_in(module: ModuleType, file: str, name: str) -> type:
    found = getattr(module, name, None)
    if not isinstance(found, type):
        classes = {key: each for key, each in vars(module).items() if isinstance(each, type)}
        own = [key for key, each in classes.items() if each.__module__ == module.__name__]
        raise Error(
            f"{os.path.basename(file)} has no class {name}; it has {', '.join(own) or 'none'}"
        )
    return found


def load(name: str) -> type:
    """The same within a run, which is watched and repeats exactly."""
    path, _ = place_of(name)
    if not is_in_run():
        del sys.path[0]  # The working folder.
    sys.argv, sys.dont_write_bytecode = [path], True
    _seeds.seed(0)
    watch.start(path)
    watch.is_loading = True
    try:
        return execute(name)
    finally:
        watch.is_loading = False


def _module_files() -> dict[str, str]:
    files = {name: getattr(each, "__file__", None) for name, each in list(sys.modules.items())}
    return {name: os.path.abspath(file) for name, file in files.items() if isinstance(file, str)}


def _sources(name: str) -> dict[str, object]:
    """`Sources` in manet-lab's python.rs reads it."""
    load(name)
    watch.is_on = False
    path, root = place_of(name)
    loaded = sorted(filter(os.path.isfile, {*watch.read, *_module_files().values()}))
    own = [path, *(each for each in loaded if is_users(each) and each != path)]
    folders = [os.path.abspath(each) for each in sys.path if is_users(os.path.join(each, "_"))]
    for file in own:
        if file.endswith(".py") and is_users(file):
            packages = os.path.relpath(file, root).split("/")[:-1] if file == path else []
            above = [
                os.path.join(root, *packages[: n + 1], "__init__.py") for n in range(len(packages))
            ]
            own += sorted({*imported_by(file, folders), *above} - set(own))
    return {"own": own, "root": root, "installed": list(filter(is_installed, loaded))}


def explain(error: BaseException) -> str:
    """Why a class was not loaded: our own words, or the traceback within the user's files."""
    import traceback

    def is_own(file: str) -> bool:
        return os.path.isfile(file) and is_users(file)

    watch.is_on = False
    trace = error.__traceback__
    while trace and not is_own(trace.tb_frame.f_code.co_filename):
        trace = trace.tb_next
    if trace is None and isinstance(error, Error):
        return str(error)
    return "".join(traceback.format_exception(type(error), error, trace)).rstrip()


def main() -> None:
    import json

    answer, sys.stdout = sys.stdout, sys.stderr
    try:
        said: object = _sources(sys.argv[1])
    except BaseException as error:
        said = {"error": explain(error)}
    answer.write("\n" + json.dumps(said))
