"""How pip builds the wheel (PEP 517): maturin makes the package, and this adds the programs.

It reads the Makefile's variables. The wheel holds the fast build if that has been made, unless
SIMULATOR is "plain".
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import bundle
import licences
import maturin


def run(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode != 0:
        sys.exit(f"adaptive-manet: {' '.join(map(str, command))} failed")


def build_simulator() -> Path:
    """Returns the folder of the build that the wheel takes."""
    build = Path(os.environ.get("BUILD", "build")).absolute()
    # A fast build that was stopped counts too, or the wheel would be slow without a word.
    is_fast = (build / "fast/tree").exists() and os.environ.get("SIMULATOR") != "plain"
    run("make", "--no-print-directory", "fast" if is_fast else "configure")
    build = build / "fast" if is_fast else build
    jobs = os.environ.get("JOBS", str(os.cpu_count()))
    run("cmake", "--build", build, "--parallel", jobs, "--target", "python-parts")
    return build


def build_wheel(
    wheel_directory: str,
    config_settings: dict[str, str] | None = None,
    metadata_directory: str | None = None,
) -> str:
    # The tools that pip has installed for the build, and Cargo where rustup puts it.
    folders = [os.path.dirname(sys.executable), os.environ["PATH"], str(Path.home() / ".cargo/bin")]
    os.environ["PATH"] = os.pathsep.join(folders)
    build = build_simulator()
    run("cargo", "build", "--release", "--locked", "--package", "manet-lab")
    lab = Path(os.environ.get("CARGO_TARGET_DIR", "target"), "release/manet-lab")
    os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"
    os.environ["ADAPTIVE_MANET_PYTHON_PARTS"] = str(build / "python")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        bare = scratch / maturin.build_wheel(name)
        run(sys.executable, "-m", "wheel", "unpack", "--dest", scratch / "unpacked", bare)
        bare.unlink()
        (root,) = (scratch / "unpacked").iterdir()
        (about,) = root.glob("*.dist-info")
        libraries = bundle.add_programs(root / "adaptive_manet", build, lab)
        licences.write(about / "licenses", libraries, has_tcmalloc=build.name == "fast")
        run(sys.executable, "-m", "wheel", "pack", "--dest-dir", scratch, root)
        # All that it needs is within it by now, so this only checks that, and gives it its tag.
        run(
            sys.executable,
            "-m",
            "auditwheel",
            "repair",
            "-w",
            scratch / "done",
            *scratch.glob("*.whl"),
        )
        (wheel,) = (scratch / "done").iterdir()
        shutil.move(wheel, Path(wheel_directory, wheel.name))
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    sys.exit("adaptive-manet: there is no sdist; `make dist` packs the sources")
