"""Seeds the generators that libraries share, so that code which draws from them repeats too."""

import random
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

#: The modules, with their functions that take a seed.
_SEEDERS = {"numpy.random": "seed", "torch": "manual_seed"}
_latest = 0


class _OnImport:
    """Seeds a module as soon as it is imported, which may be at any time."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name in _SEEDERS else None
        if spec is not None and spec.loader is not None:
            loader: Any = spec.loader
            execute = loader.exec_module

            def execute_and_seed(module: ModuleType) -> None:
                execute(module)
                getattr(module, _SEEDERS[name])(_latest)

            loader.exec_module = execute_and_seed
        return spec


_ON_IMPORT = _OnImport()


def seed(number: int) -> None:
    global _latest
    _latest = number % 2**32
    random.seed(_latest)
    for name, function in _SEEDERS.items():
        if name in sys.modules:
            getattr(sys.modules[name], function)(_latest)
    if _ON_IMPORT not in sys.meta_path:
        sys.meta_path.insert(0, _ON_IMPORT)
