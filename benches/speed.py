#!/usr/bin/env python3
"""Measures each benchmark's time and memory against plain Rust, LuaJIT and the reference interpreters.

rustc and LuaJIT are found on the path, or named by RUSTC and LUAJIT. A language's interpreter is used
if NOJA_REFERENCE, NEON_REFERENCE and so on name a program that takes a script. FERRIFY names a ferrify
other than target/release's. Memory is measured if GNU time is on the path.
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

sys.dont_write_bytecode = True
from measuring import BENCHES, FERRIFY, Command, print_heading, print_row, race, run

EXTENSIONS = {"noja": ".noja", "tutara": ".ttr", "brane": ".bs", "surge": ".ss", "neon": ".neon"}
RUSTC = [os.environ.get("RUSTC", "rustc"), "--edition=2024", "-Copt-level=3", "-Coverflow-checks=on"]
LUAJIT = os.environ.get("LUAJIT") or shutil.which("luajit")
GNU_TIME = shutil.which("gtime") or shutil.which("time")

# In sizes.tsv, after the size for a reference: the script does other work than the twins do.
NO_TWIN = "*"
NO_SIZE = "-"


@dataclass
class Figures:
    over_rust: float | None = None
    over_luajit: float | None = None
    speedup: float | None = None
    mib: float | None = None
    luajit_mib: float | None = None

    def cells(self) -> list[str]:
        shown = zip(vars(self).values(), [".2f", ".2f", ".1f", ".1f", ".1f"])
        return ["" if figure is None else format(figure, style) for figure, style in shown]


def prepare(source: Path, size: str, scratch: Path) -> Path:
    """A copy of the source in which @N@ is the size."""
    copy = scratch / f"{source.stem}_{size}{source.suffix}"
    copy.write_text(source.read_text().replace("@N@", size))
    return copy


def build(source: Path) -> Command:
    program = source.with_name(source.name.replace(".", "_"))
    if not program.exists():
        run([*(RUSTC if source.suffix == ".rs" else [FERRIFY, "build"]), source, "-o", program])
    return [program]


def peak_mib(command: Command) -> float | None:
    # A process that Python starts inherits Python's own peak.
    if not GNU_TIME:
        return None
    timed = subprocess.run([GNU_TIME, "--format=%M", *command], capture_output=True, check=True)
    return int(timed.stderr.split()[-1]) / 1024


def measure(script: Path, language: str, sizes: dict[str, str], rounds: int, scratch: Path) -> Figures:
    figures = Figures()
    small = sizes[language].removesuffix(NO_TWIN)
    if small == sizes[language]:
        source, rust, lua = (
            prepare(script.with_suffix(suffix), sizes["size"], scratch)
            for suffix in (script.suffix, ".rs", ".lua")
        )
        peers = [build(rust), *([[LUAJIT, lua]] if LUAJIT else [])]
        ours, *theirs = race([build(source), *peers], rounds)
        figures.over_rust, figures.mib = ours / theirs[0], peak_mib(build(source))
        if LUAJIT:
            figures.over_luajit, figures.luajit_mib = ours / theirs[1], peak_mib(peers[1])
    reference = os.environ.get(f"{language.upper()}_REFERENCE")
    if reference and small != NO_SIZE:
        source = prepare(script, small, scratch)
        ours, interpreted = race([build(source), [reference, source]], min(rounds, 2))
        figures.speedup = interpreted / ours
        figures.mib = figures.mib or peak_mib(build(source))
    return figures


def mean_of(rows: list[Figures]) -> Figures:
    """Of those that have twins."""
    columns = zip(*((it.over_rust, it.over_luajit, it.speedup) for it in rows if it.over_rust))
    return Figures(*(geometric_mean(column) if all(column) else None for column in columns))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("only", nargs="?", default="", help="a part of a name, such as kernels or fib")
    parser.add_argument("--lang", action="append", choices=EXTENSIONS, help="default: all")
    parser.add_argument("--rounds", type=int, default=5, help="the best of so many counts")
    options = parser.parse_args()

    table = csv.DictReader((BENCHES / "sizes.tsv").read_text().splitlines(), delimiter="\t")
    benchmarks = [sizes for sizes in table if options.only in sizes["benchmark"]]
    titles = ["over Rust", "over LuaJIT", "times as fast as the reference", "MiB", "LuaJIT's MiB"]
    print_heading(["language", "benchmark", *titles])
    with tempfile.TemporaryDirectory() as scratch:
        for language in options.lang or EXTENSIONS:
            rows: list[Figures] = []
            for sizes in benchmarks:
                folder = BENCHES / sizes["benchmark"]
                script = folder / (folder.name + EXTENSIONS[language])
                if script.exists():
                    rows.append(measure(script, language, sizes, options.rounds, Path(scratch)))
                    print_row([language, f"`{folder.name}`", *rows[-1].cells()])
            if len(rows) > 1:
                print_row([language, "**geometric mean**", *mean_of(rows).cells()])


if __name__ == "__main__":
    main()
