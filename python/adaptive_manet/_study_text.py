"""A study that is a dict, as the text that manet-lab reads."""

import inspect
import json
import os
import re
from collections.abc import Iterable, Mapping

from ._declaration import check_unchanged
from ._errors import Error


def _name_of(cls: type) -> str:
    try:
        file = inspect.getsourcefile(cls)
    except (OSError, TypeError):
        file = None
    if file is None or not os.path.isfile(file) or cls.__qualname__ != cls.__name__:
        raise Error(
            f"each run is a process of its own, so the class {cls.__name__} must stand at the top "
            "level of a file. In a notebook, begin its cell with %%writefile mine.py, and name it "
            f'"mine.py:{cls.__name__}"'
        )
    check_unchanged(cls)
    return f"{os.path.relpath(file)}:{cls.__name__}"


def _value(value: object, place: str) -> str:
    if isinstance(value, type):
        value = _name_of(value)
    elif isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif hasattr(value, "tolist"):  # NumPy's and pandas' numbers and arrays
        value = value.tolist()
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_pair(key, each, place) for key, each in value.items()) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(_value(each, place) for each in value) + "]"
    raise Error(f"{place}: it must be a number, a text, a truth value or a list, not {value!r}")


def _pair(key: object, value: object, place: str) -> str:
    return f"{_value(str(key), place)} = {_value(value, place)}"


class StudyText:
    """Each key has a line of its own, so that a message about a line can name the key."""

    def __init__(self, study: Mapping[str, object]) -> None:
        self._lines: list[tuple[str, str]] = []
        tables: list[tuple[str, str, Mapping[object, object]]] = []
        for key, value in study.items():
            if isinstance(value, Mapping):
                tables.append((key, f"[{_value(str(key), key)}]", value))
            elif str(key).lower() == "protocol":
                several = value if isinstance(value, list | tuple) else [value]
                for index, each in enumerate(several):
                    table = each if isinstance(each, Mapping) else {"name": each}
                    tables.append((f"{key}[{index}]", "[[protocol]]", table))
            else:
                self._lines.append((key, _pair(key, value, key)))
        for name, heading, table in tables:
            self._lines.append((name, heading))
            for inner, value in table.items():
                self._lines.append((f"{name}.{inner}", _pair(inner, value, f"{name}.{inner}")))

    def text(self, without: str | None = None) -> str:
        """`without` is a key at the top to leave out."""
        kept = (line for key, line in self._lines if str(key).partition(".")[0] != without)
        return "".join(f"{line}\n" for line in kept)

    def with_keys(self, message: str, file: str) -> str:
        """A message of manet-lab about `file`, with keys in place of that name and its lines."""

        def key(match: re.Match[str]) -> str:
            return str(self._lines[min(int(match[1]), len(self._lines)) - 1][0])

        message = re.sub(rf"{re.escape(file)}:([0-9]+)", key, message)
        message = re.sub(r"(?<=also set on )line ([0-9]+)", key, message)
        return message.replace(file, "the study")
