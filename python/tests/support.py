import subprocess
import textwrap
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "examples/python"

#: Twelve moving nodes, with routes of several hops that break.
SMALL = dict(nodes=12, width=900, height=250, flows=4, start=4, stop=16, maxSpeed=20, pause=0)
DISK = dict(SMALL, radio="disk")


def write(name: str, code: str) -> None:
    Path(name).write_text("import adaptive_manet as manet\n" + textwrap.dedent(code))


def command(*words: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(words, capture_output=True, text=True, check=False)


def stored_runs() -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in Path().glob("results/*/runs/*/*.json")}


def captures(prefix: str) -> list[bytes]:
    """Every frame of every node, with its time."""
    found = [path.read_bytes() for path in sorted(Path().glob(f"{prefix}*.pcap"))]
    assert sum(map(len, found)) > 100_000
    return found


def figures(result: dict[str, Any]) -> dict[str, Any]:
    """A result without what names its protocol."""
    return {key: value for key, value in result.items() if key != "parameters"}


def wait_until(holds: Callable[[], object]) -> None:
    for _ in range(3000):
        if holds():
            return
        time.sleep(0.1)
    raise AssertionError("it never came to pass")
