"""The results of a study, as pandas frames."""

import csv
import html
import io
import json
import os
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from . import _lab


def _short(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def _cell(row: dict[Any, Any], most_runs: int) -> str:
    text = _short(row["mean"])
    if pd.notna(row["ci95_low"]):
        text += f" [{_short(row['ci95_low'])}, {_short(row['ci95_high'])}]"
    return text if row["runs"] == most_runs else f"{text} (n={row['runs']})"


class Results:
    """What a results folder held when it was loaded. The frames are the tables of its `data/`.

    Each is tidy: it has a column `protocol` with the label, and one for each swept key. Metrics are
    named as in a report, where `delivery` is in %.
    """

    def __init__(self, folder: Path, files: dict[str, bytes]) -> None:
        self._files = files
        self._shown = json.loads(files["shown.json"])
        about = json.loads(files["about.json"])
        #: Where the runs and the report are.
        self.folder = folder
        #: The runs that failed or were not made.
        self.missing: list[Any] = about["missing"]
        #: What the report warns of.
        self.warnings: list[str] = about["warnings"]

    def _frame(self, name: str) -> pd.DataFrame:
        rows = json.loads(self._files[f"{name}.json"])
        if not rows:
            return pd.DataFrame(
                columns=next(csv.reader(io.StringIO(self._files[f"{name}.csv"].decode())))
            )
        frame = pd.DataFrame(rows)
        # JSON's null would make a column of objects, if no row has a number.
        return frame.astype({column: float for column in frame if frame[column].isna().all()})

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each figure of each run: `run`, `metric`, `value`."""
        return self._frame("runs")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Means with their 95% intervals: `metric`, `runs`, `mean`, `ci95_low`, `ci95_high`."""
        return self._frame("summary")

    @cached_property
    def series(self) -> pd.DataFrame:
        """The same for each step of time, `time_s`."""
        return self._frame("series")

    @cached_property
    def differences(self) -> pd.DataFrame:
        """The same for paired differences, of `protocol` from `minus`, with `within_noise`."""
        return self._frame("differences")

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each flow of each run."""
        return self._frame("flows")

    def __repr__(self) -> str:
        return f"{self._shown['text']}\nResults in {self.folder}"

    def _repr_html_(self) -> str:
        titles = dict(self._shown["figures"])
        rows = self.summary[self.summary["metric"].isin(titles)]
        place = list(rows.columns[: list(rows.columns).index("metric")])
        most = rows["runs"].max()
        cells = [_cell(row, most) for row in rows.to_dict("records")]
        table = rows.assign(cell=cells).pivot_table("cell", place, "metric", "first", sort=False)
        table = table.reindex(columns=[name for name in titles if name in table])
        notes = [
            "Means with 95% confidence intervals. To compare protocols, take .differences.",
            *([f"{len(self.missing)} runs are missing."] if self.missing else []),
            *self.warnings,
            f"Results in {self.folder}",
        ]
        shown = table.rename(columns=titles).rename_axis(columns=None).to_html(na_rep="")
        return shown + "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens a results folder. It reads the stored runs, also of a study that was stopped."""
    with tempfile.TemporaryDirectory() as scratch:
        _lab.call(["data", "--", os.fspath(folder), scratch])
        files = {path.name: path.read_bytes() for path in Path(scratch, "data").iterdir()}
    return Results(Path(folder), files)
