"""The package's exceptions."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Results


class Error(Exception):
    """A mistake in a study or a protocol, or a run that failed. The message has the cause."""


class MissingRuns(Error):
    """Some runs of a study failed. `results` has the others."""

    results: "Results"
