"""Collects the licences of all that the wheel holds, and refuses one that GPL-2.0-only does."""

import json
import re
import shutil
import sys
from pathlib import Path

from bundle import output

#: By their SPDX names. Apache-2.0 is not among them, nor is GPL-3.0.
COMPATIBLE = {
    "0BSD",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "GPL-2.0-only",
    "ISC",
    "MIT",
    "MPL-2.0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}
#: Of the shared libraries that an ns-3 may bring: the name, the licence, and Debian's package.
LIBRARIES = {
    "libns3": ("ns-3", "GPL-2.0-only", "libns3-dev"),
    "libsqlite3": ("SQLite", "public domain", "libsqlite3-dev"),
}
TEXTS = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense).*", re.IGNORECASE)


def is_compatible(expression: str) -> bool:
    """Whether an SPDX expression leaves a choice of licences that are all compatible."""
    while inner := re.search(r"\(([^()]*)\)", expression):
        verdict = "MIT" if is_compatible(inner[1]) else "none"
        expression = expression.replace(inner[0], verdict)
    choices = re.split(r" OR |/", expression)
    return any(all(each.strip() in COMPATIBLE for each in one.split(" AND ")) for one in choices)


def add_crates(folder: Path) -> list[str]:
    """Those that are linked, but for the project's own. Returns a line for each."""
    packages = ["--package", "manet-lab", "--package", "manet-python"]
    tree = output(
        "cargo", "tree", "--locked", *packages, "--edges=normal,no-proc-macro", "--prefix=none"
    )
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    host = output("rustc", "--print=host-tuple").strip()
    metadata = output(
        "cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={host}"
    )
    lines = []
    for crate in json.loads(metadata)["packages"]:
        name, version, licence = crate["name"], crate["version"], crate["license"] or "none"
        if (name, version) not in linked or crate["source"] is None:
            continue
        if not is_compatible(licence):
            sys.exit(f"adaptive-manet: the crate {name} is under {licence}, and cannot be bundled")
        source = Path(crate["manifest_path"]).parent
        for text in source.rglob("*"):
            if TEXTS.fullmatch(text.name) and text.is_file() and text.suffix != ".rs":
                copy = folder / f"{name}-{version}" / text.relative_to(source)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(text, copy)
        lines.append(f"{name} {version}: {licence}. {', '.join(crate['authors'])}".rstrip(". "))
    return sorted(lines)


def add_debians(folder: Path, name: str, package: str) -> bool:
    text = Path("/usr/share/doc", package, "copyright")
    return text.exists() and bool(shutil.copy(text, folder / f"{name}.txt"))


def write(folder: Path, libraries: list[Path], has_tcmalloc: bool) -> None:
    """Fills the folder that has the project's own LICENSE."""
    parts = {LIBRARIES["libns3"]}
    for library in libraries:
        part = next((each for key, each in LIBRARIES.items() if library.name.startswith(key)), None)
        if part is None:
            sys.exit(
                f"adaptive-manet: this ns-3 needs {library}, whose licence is not known here. "
                "After `make fast`, the wheel needs no such library"
            )
        parts.add(part)
    for name, _, package in parts:
        add_debians(folder, name, package)  # LICENSE is ns-3's too, and SQLite needs no text.
    if has_tcmalloc:
        parts.add(("tcmalloc", "BSD-3-Clause", "libgoogle-perftools-dev"))
        if not add_debians(folder, "tcmalloc", "libgoogle-perftools-dev"):
            sys.exit("adaptive-manet: tcmalloc's licence is not in /usr/share/doc")
    crates = add_crates(folder / "crates")
    lines = [
        "adaptive-manet is under GPL-2.0-only: see LICENSE. This wheel also holds the parts below.",
        "Of a choice of licences, one that is compatible with GPL-2.0-only is taken.",
        "ns-3 is unchanged. Its source is at https://www.nsnam.org, and in Debian's package ns3.",
        "",
        *sorted(f"{name}: {licence}" for name, licence, _ in parts),
        "Rust's standard library: MIT OR Apache-2.0. The Rust Project Developers",
        "DejaVu fonts: Bitstream Vera's licence, under crates/dejavu-*",
        "",
        *crates,
    ]
    (folder / "BUNDLED.txt").write_text("\n".join(lines) + "\n")
