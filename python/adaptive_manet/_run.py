"""One run that manet-lab has checked and prepared, and that is stored nowhere."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Mapping
from typing import IO, Any

from . import _lab
from ._errors import Error
from ._study_text import StudyText

#: The flags that name a file to write. A study has none.
_OUTPUTS = ("pcap", "flowmonitor", "replay", "packets")
#: These would change a run or what it prints. manet-lab has refused those that hold settings.
_NS3_VARIABLES = ("NS_LOG", "NS_COMMANDLINE_INTROSPECTION")
_LAST_LINES = 60


class Prepared:
    """The flags of a run but for its number, and a folder with the files that they name."""

    def __init__(self, protocol: object, settings: Mapping[str, Any]) -> None:
        if "seed" in settings:
            raise Error("the run number seeds a run: give run=, or seed= to an environment's reset")
        self._folder = tempfile.TemporaryDirectory(prefix="adaptive-manet-")
        self.folder = self._folder.name
        outputs = {key: value for key, value in settings.items() if key.lower() in _OUTPUTS}
        for key, path in outputs.items():
            if not isinstance(path, str | os.PathLike):
                raise Error(f"{key}: it must be a path to write to")
        inputs = {key: value for key, value in settings.items() if key not in outputs}
        study = StudyText({"runs": 1, "settings": inputs, "protocol": [protocol]})
        name = "(arguments)"
        try:
            answer = _lab.call(["prepare", f"--out={self.folder}", name], (name, study))
        except Error as error:
            self.close()
            cause = str(error).removeprefix("settings.").removeprefix("protocol[0].name: ")
            raise Error(re.sub(r"^(\S+: )\1", r"\1", cause)) from None
        prepared = json.loads(answer.output.splitlines()[-1])
        self.program: str = prepared["program"]
        self.nodes: int = prepared["nodes"]
        self.flags: list[str] = prepared["flags"]
        self.flags += [f"--{key}={os.path.abspath(path)}" for key, path in outputs.items()]

    def close(self) -> None:
        self._folder.cleanup()


class Run:
    """A simulator's process, whose words wait in files so that it never waits for a reader."""

    def __init__(
        self, prepared: Prepared, run: int, pipes: tuple[int, ...] = (), **variables: str
    ) -> None:
        variables |= {key: text for key, text in os.environ.items() if key not in _NS3_VARIABLES}
        self._output: IO[bytes] = tempfile.TemporaryFile()
        self._errors: IO[bytes] = tempfile.TemporaryFile()
        self._process = subprocess.Popen(
            [prepared.program, *prepared.flags, f"--run={run}"],
            cwd=prepared.folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._errors,
            pass_fds=pipes,
        )

    def finish(self) -> tuple[dict[str, Any], str]:
        """Waits for the result, and what else the run has printed."""
        try:
            status = self._process.wait()
            self._errors.seek(0)
            self._output.seek(0)
            words = self._errors.read().decode(errors="replace")
            if status != 0:
                cause = (
                    "\n".join(words.splitlines()[-_LAST_LINES:]) or f"the run ended with {status}"
                )
                raise Error(cause.removeprefix("manet-compare: "))
            # manet-lab has warned of those idle flags that are the user's own.
            return json.load(self._output), re.sub(r"(?m)^--\S+ has no effect.*\n", "", words)
        finally:
            self.close()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._output.close()
        self._errors.close()
