"""Puts the programs and their libraries into the package, with GSL's stand-in in place of GSL."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

#: Every Linux has these (PEP 600).
SYSTEMS = re.compile(r"(ld-linux.*|lib(c|dl|gcc_s|m|pthread|rt|stdc\+\+)\.so\..*)")
GSL = re.compile(r"libgsl(cblas)?\.so.*")
QUADRATURE = "libmanet-quadrature.so"


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def needs(file: Path) -> list[str]:
    return output("patchelf", "--print-needed", file).split()


def gsl_functions(file: Path, which: str) -> set[str]:
    return set(re.findall(r"\b(?:gsl|cblas)_\w+", output("nm", "--dynamic", which, file)))


def libraries_of(program: Path) -> dict[str, Path]:
    """Those that go into the wheel, by the names under which they are loaded."""
    places = dict(re.findall(r"^\s*(\S+) => (.+) \(0x", output("ldd", program), re.MULTILINE))
    found: dict[str, Path] = {}
    waiting = needs(program)
    while waiting:
        name = waiting.pop()
        if not (name in found or SYSTEMS.fullmatch(name) or GSL.fullmatch(name)):
            found[name] = Path(places[name])
            waiting += needs(found[name])
    return found


def make_portable(file: Path, search: str, quadrature: Path) -> None:
    """Has it load libraries from `search`, and no GSL."""
    output("strip", "--strip-unneeded", file)
    called = gsl_functions(file, "--undefined-only")
    if lacking := called - gsl_functions(quadrature, "--defined-only"):
        sys.exit(f"adaptive-manet: {file.name} needs GSL for {', '.join(sorted(lacking))}")
    for name in filter(GSL.fullmatch, needs(file)):
        output("patchelf", "--remove-needed", name, file)
    if called:
        output("patchelf", "--add-needed", QUADRATURE, file)
    # The old kind of path comes before LD_LIBRARY_PATH, where another ns-3 may be.
    output("patchelf", "--force-rpath", "--set-rpath", search, file)


def add_programs(package: Path, build: Path, lab: Path) -> list[Path]:
    """Returns the libraries that it has taken from outside the project."""
    simulator, quadrature = build / "bin/manet-compare", build / "python" / QUADRATURE
    libraries = libraries_of(simulator)
    for folder in ("bin", "lib"):
        (package / folder).mkdir()
    shutil.copy(quadrature, package / "lib")
    for name, source in libraries.items():
        shutil.copy(source, package / "lib" / name)
        make_portable(package / "lib" / name, "$ORIGIN", quadrature)
    if (build / "lib/stand-ins").is_dir():
        shutil.copytree(build / "lib/stand-ins", package / "lib/stand-ins")
    (native,) = package.glob("_native.*so")
    make_portable(native, "$ORIGIN/lib", quadrature)
    shutil.copy(simulator, package / "bin")
    make_portable(
        package / "bin/manet-compare", "$ORIGIN/../lib:$ORIGIN/../lib/stand-ins", quadrature
    )
    shutil.copy(lab, package / "bin")
    output("strip", package / "bin/manet-lab")
    return [path for name, path in libraries.items() if name != "libns3-adaptive-manet.so"]
