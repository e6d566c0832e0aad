"""These tests run on the installed wheel: see tools/test-wheel."""

import shutil
from pathlib import Path

import pytest
from support import EXAMPLES


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Each test works in a folder with the examples, whose name needs quoting."""
    folder = tmp_path / "a user's Folder"
    shutil.copytree(EXAMPLES, folder, ignore=shutil.ignore_patterns("results"))
    monkeypatch.chdir(folder)
    return folder
