"""One run, and whole studies."""

import contextlib
import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _lab
from ._errors import MissingRuns
from ._run import Prepared, Run
from ._study_text import StudyText

if TYPE_CHECKING:
    from ._results import Results


def simulate(protocol: str | type, *, run: int = 1, **settings: object) -> dict[str, Any]:
    """Makes one run, and returns manet-compare's result, in which `delivery` is from 0 to 1.

    `protocol` is a name such as "gpsr" or "mine.py:Mine", or a class. The settings are those of a
    study: flags, attributes, and movement and flow files.
    """
    with contextlib.closing(Prepared(protocol, settings)) as prepared:
        result, words = Run(prepared, run).finish()
    sys.stderr.write(words)
    return result


def _name_for(study: Mapping[str, object], text: StudyText) -> str:
    """Its title, or else a digest, which stays when only the number of runs changes."""
    title = re.sub(r"\W+", "-", str(study.get("title", "")).lower()).strip("-")[:60]
    return title or "study-" + hashlib.sha256(text.text("runs").encode()).hexdigest()[:8]


def run_study(
    study: str | os.PathLike[str] | Mapping[str, object],
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    reduced: bool = False,
    mix_builds: bool = False,
    slurm: bool = False,
    sbatch: Sequence[str] = (),
    progress: bool = True,
) -> "Results":
    """Makes the runs that a study lacks, writes its report, and returns its results.

    `study` is a study file, or a dict with the same keys. The options are those of `manet-lab run`.
    After Ctrl-C, the same call goes on where it stopped. If runs fail, it raises MissingRuns.
    """
    from ._results import load

    if isinstance(study, Mapping):
        text = StudyText(study)
        name = _name_for(study, text)
        file = f"{name} (a dict)"
    else:
        text, name, file = None, Path(study).stem, os.fspath(study)
    folder = Path("results", name + "-reduced" * reduced) if out is None else Path(out)
    switches = {"--reduced": reduced, "--mix-builds": mix_builds, "--slurm": slurm}
    options = [f"--out={folder}", *(switch for switch, is_on in switches.items() if is_on)]
    options += [f"--jobs={jobs}"] * (jobs is not None)
    options += [f"--sbatch={each}" for each in ([sbatch] if isinstance(sbatch, str) else sbatch)]
    answer = _lab.call(["run", *options, "--", file], (file, text) if text else None, progress)
    results = load(folder)
    if answer.failures is not None:
        error = MissingRuns(
            f"{len(results.missing)} runs are missing, and manet.load({str(folder)!r}) has the "
            f"others.\n{answer.failures}"
        )
        error.results = results
        raise error
    return results
