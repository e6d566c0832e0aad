"""simulate, run_study and load."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import DISK, PROJECT, SMALL, command, stored_runs, wait_until, write

import adaptive_manet as manet

STUDY = {
    "title": "Speed",
    "runs": 2,
    "settings": {key: value for key, value in DISK.items() if key != "maxSpeed"},
    "sweep": {"maxSpeed": np.array([5, 20])},
    "protocol": [{"name": "gpsr", "label": "=<b>GPSR"}, "oracle"],
}


def test_simulate_gives_the_result_of_manet_compare() -> None:
    flags = [f"--{key}={value}" for key, value in SMALL.items()]
    printed = command(
        "manet-compare", "--protocol=gpsr", "--set=BeaconInterval=2s", "--run=3", *flags
    )
    result = manet.simulate(protocol="gpsr", run=3, BeaconInterval="2s", **SMALL)
    assert result == json.loads(printed.stdout)


def test_simulate_reads_a_file_as_a_study_does() -> None:
    Path("walk.csv").write_text("Node;Time;X;Y\n0;0;0;0\n1;0;100;0\n0;30;0;0\n1;30;100;9\n")
    result = manet.simulate("oracle", movementFile=Path("walk.csv"), flows=1, start=1, stop=9)
    assert (result["delivery"], result["nodes"]["x_m"]) == (1, [0, 100])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"protocol": "gspr"}, "gpsr"),
        ({"protocol": "gpsr", "maxSped": 3}, "^maxSped: .* the nearest is maxSpeed"),
        ({"protocol": "gpsr", "nodes": 1}, "^nodes: .*from 2"),
        ({"protocol": "gpsr", "nodes": None}, "nodes: .*not None"),
        ({"protocol": "gpsr", "run": -1}, "--run must be"),
    ],
)
def test_a_mistake_is_an_exception_with_the_cause(arguments: dict, cause: str) -> None:
    with pytest.raises(manet.Error, match=cause):
        manet.simulate(**arguments)


def test_a_mistake_in_a_study_names_its_key_or_line_and_writes_nothing() -> None:
    with pytest.raises(manet.Error, match=r"^protocol\[1\].Beacon: "):
        manet.run_study({**STUDY, "protocol": ["oracle", {"name": "gpsr", "Beacon": 1}]})
    Path("bad.toml").write_text('runs = 1\n[[protocol]]\nname = "gpsr"\nBeacon = 1\n')
    with pytest.raises(manet.Error, match="^bad.toml:4: "):
        manet.run_study("bad.toml")
    with pytest.raises(manet.Error, match="not a results folder"):
        manet.load(".")
    assert not Path("results").exists()


def test_a_dict_is_a_study_with_frames(capsys: pytest.CaptureFixture[str]) -> None:
    results = manet.run_study(STUDY)
    assert "8/8" in capsys.readouterr().err
    assert results.folder == Path("results/speed") and (results.folder / "report.html").exists()
    runs = results.runs.query("metric == 'delivery'").set_index(["protocol", "maxSpeed", "run"])
    one = manet.simulate("gpsr", run=2, **DISK)
    assert runs["value"]["=<b>GPSR", 20, 2] == pytest.approx(100 * one["delivery"])
    means = results.summary.query("metric == 'delivery'").set_index(["protocol", "maxSpeed"])
    assert means["mean"].to_dict() == pytest.approx(
        runs["value"].groupby(level=[0, 1]).mean().to_dict()
    )
    assert {"time_s", "ci95_low"} <= set(results.series) and len(results.flows) == 8 * 4
    assert set(results.differences["minus"]) == {"=<b>GPSR", "oracle"}
    page = results._repr_html_()
    assert (
        "<table" in page and "&lt;b&gt;GPSR" in page and "<b>" not in page and "Delivery, %" in page
    )

    before = stored_runs()
    more = manet.run_study({**STUDY, "runs": range(1, 4)}, progress=False)
    assert before.items() < stored_runs().items() and len(stored_runs()) == 12
    pd.testing.assert_frame_equal(manet.load("results/speed").runs, more.runs)
    assert results.runs["run"].max() == 2


def test_dicts_without_titles_keep_apart_and_one_run_has_no_interval() -> None:
    first, second = (
        manet.run_study({"runs": 1, "settings": DISK, "protocol": name})
        for name in ("gpsr", "augur")
    )
    assert first.folder != second.folder
    assert first.summary["ci95_low"].dtype == float and first.differences.empty
    assert "nan" not in first._repr_html_().lower()


def test_a_warning_is_a_warning() -> None:
    with pytest.warns(UserWarning, match="txPower.* no effect") as caught:
        manet.simulate("gpsr", txPower=3, **DISK)
    assert caught[0].filename == __file__


def test_a_folder_of_the_first_format_opens_unchanged() -> None:
    shutil.copytree(PROJECT / "rust/lab/tests/data/format-1", "old")
    before = sorted(Path("old").rglob("*"))
    assert len(manet.load("old/results/released").runs.query("metric == 'delivery'")) == 4
    assert sorted(Path("old").rglob("*")) == before


def test_ctrl_c_stops_the_runs_and_keeps_those_that_are_done() -> None:
    # The second run waits for a file, so the interrupt finds one done and one under way.
    write(
        "slow.py",
        """
        import glob, os, time
        class Slow(manet.NextHop):
            def choose(self, choice):
                while glob.glob("runs/*/*.json") and not os.path.exists("go"):
                    if not os.path.exists("waiting"):
                        os.symlink(f"/proc/{os.getpid()}/cwd", "waiting")
                    time.sleep(0.1)
        """,
    )
    study = {"title": "x", "runs": 3, "settings": DISK, "protocol": "slow.py:Slow"}
    code = f"import adaptive_manet as manet; manet.run_study({study}, jobs=1)"
    with subprocess.Popen(
        [sys.executable, "-c", code],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as python:
        waiting = Path("results/x/waiting")
        wait_until(waiting.exists)
        python.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in python.communicate()[1]
    wait_until(lambda: not waiting.exists())
    done = stored_runs()
    assert len(done) == 1 and len(manet.load("results/x").missing) == 2
    Path("results/x/go").touch()
    assert manet.run_study(study).missing == [] and done.items() < stored_runs().items()


def test_new_writes_a_study_that_runs_and_replaces_nothing() -> None:
    assert command("manet-lab", "new", "my-study").returncode == 0
    assert "18 to make" in command("manet-lab", "run", "my-study.toml", "--dry-run").stdout
    Path("my-study.toml").write_text("mine")
    assert "exists already" in command("manet-lab", "new", "my-study.toml").stderr
    assert Path("my-study.toml").read_text() == "mine"


def test_the_tuning_example_runs() -> None:
    text = Path("tune.py").read_text().replace('"stop": 50', '"stop": 33, "nodes": 15')
    Path("tune.py").write_text(text.replace("range(101, 111)", "[101, 102]"))
    done = command(sys.executable, "tune.py", "2")
    assert "BeaconInterval" in done.stdout and "Tuned" in done.stdout, done.stderr
