"""What the wheel holds."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support import PROJECT, SMALL, command, figures

import adaptive_manet as manet
from adaptive_manet import _native
from adaptive_manet._programs import SIMULATOR

sys.path.append(str(PROJECT / "python/packaging"))
from licences import is_compatible

WHEEL = Path(os.environ["WHEEL"])
BUILD = Path(os.environ["BUILD"])


def test_it_is_for_every_python_and_passes_auditwheel() -> None:
    assert "-cp310-abi3-manylinux_" in WHEEL.name
    tag = WHEEL.stem.rpartition("-")[2].rpartition(".")[2]
    assert f'platform tag: "{tag}"' in " ".join(
        command("auditwheel", "show", str(WHEEL)).stdout.split()
    )


def test_it_has_no_gsl_and_carries_its_licences() -> None:
    with zipfile.ZipFile(WHEEL) as wheel:
        names = wheel.namelist()
        assert [name for name in names if "gsl" in name.lower()] == []
        assert [name for name in names if b"libgsl" in wheel.read(name) and _needs_gsl(name)] == []
        listing = wheel.read(next(name for name in names if name.endswith("BUNDLED.txt"))).decode()
    for part in ("ns-3", "pyo3", "serde", "dejavu"):
        assert f"\n{part}" in listing
        assert any(f"/{part}" in name.partition("/licenses")[2] for name in names), part
    assert {"adaptive_manet/py.typed", "adaptive_manet/_native.pyi"} <= set(names)


def _needs_gsl(name: str) -> bool:
    file = Path(manet.__file__).parents[1] / name
    return "gsl" in command("patchelf", "--print-needed", str(file)).stdout


@pytest.mark.parametrize(
    ("licence", "is_taken"),
    [
        ("MIT OR Apache-2.0", True),
        ("MIT/Apache-2.0", True),
        ("(Apache-2.0 OR MIT) AND BSD-3-Clause", True),
        ("Apache-2.0", False),
        ("MIT AND Apache-2.0", False),
        ("(Apache-2.0 OR GPL-3.0-only) AND MIT", False),
    ],
)
def test_only_compatible_licences_are_taken(licence: str, is_taken: bool) -> None:
    assert is_compatible(licence) == is_taken


def test_the_stand_in_for_gsl_gives_its_error_rates() -> None:
    def rates(**variables: str) -> np.ndarray:
        output = subprocess.check_output([BUILD / "bin/error-rates"], env=variables, text=True)
        return np.loadtxt(output.splitlines())

    with_gsl, with_ours = rates(), rates(LD_PRELOAD=str(BUILD / "python/libmanet-quadrature.so"))
    assert ((0.01 < with_gsl[:, 1:]) & (with_gsl[:, 1:] < 0.99)).sum() > 300
    differences = np.abs(with_gsl - with_ours).max(axis=1)
    # Above 20 dB, GSL itself is off here and there: the true chance is 1.
    assert 0 < differences[with_gsl[:, 0] < 20].max() < 1e-6 and differences.max() < 2e-5


@pytest.mark.parametrize(
    "flags",
    [
        "--protocol=aodv --rate=11 --fading=nakagami",
        "--protocol=dsr --rate=5.5",
        "--protocol=augur --standard=n --transport=tcp --energy=20",
    ],
)
def test_both_of_its_simulators_give_the_results_of_the_build(flags: str) -> None:
    words = [*flags.split(), *(f"--{key}={value}" for key, value in SMALL.items())]
    within_python = [sys.executable, "-m", "adaptive_manet._host", SIMULATOR]
    built, *packed = (
        figures(json.loads(command(*program, *words).stdout))
        for program in ([str(BUILD / "bin/manet-compare")], ["manet-compare"], within_python)
    )
    assert built["delivered"] > 0
    assert packed == [built, built]


def test_another_build_takes_no_protocol_in_python(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("MANET_COMPARE", str(BUILD / "bin/manet-compare"))
    assert manet.simulate("greedy.py:Greedy", **SMALL)["delivered"] > 0
    flags = [str(BUILD / "bin/manet-compare"), "--protocol=greedy.py:Greedy"]
    assert "make wheel" in command(*flags).stderr
    assert "is another build" in command(*flags, f"--python={sys.executable}").stderr


def test_the_type_hints_name_all_that_the_native_half_has() -> None:
    hints = Path(manet.__file__).with_name("_native.pyi").read_text()
    sections = {part.partition(":")[0]: part for part in hints.split("\nclass ")}
    for name, cls in vars(_native).items():
        for member in vars(cls) if isinstance(cls, type) else ():
            is_hinted = any(f" {member}{sign}" in sections[name] for sign in ":(")
            assert is_hinted or member.startswith("__"), (name, member)
    assert all(hasattr(manet, name) for name in manet.__all__)


def test_a_protocol_does_not_wait_for_the_large_packages() -> None:
    code = "import sys, adaptive_manet._host; print({'numpy', 'pandas'} & set(sys.modules))"
    assert command(sys.executable, "-c", code).stdout == "set()\n"
