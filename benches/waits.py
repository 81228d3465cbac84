#!/usr/bin/env python3
"""Measures the whole wait for the results of three real programs, beside their interpreters'.

The figures are seconds on the clock, with the runtime built. FERRIFY names a ferrify other than
target/release's. NEON_REFERENCE and SURGE_REFERENCE name the interpreters.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
from measuring import FERRIFY, Command, print_heading, print_row


@dataclass(frozen=True)
class Program:
    name: str
    language: str
    files: list[Path]
    arguments: list[Path]
    # The text of a string literal, and its file. An edit makes it longer.
    edited: tuple[Path, str]
    status: int = 0


def seconds(command: Command, status: int | None) -> float:
    start = time.perf_counter()
    ran = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if status is not None and ran.returncode != status:
        sys.exit(f"status {ran.returncode} from {command[:3]}: {ran.stderr.decode(errors='replace')[-300:]}")
    return time.perf_counter() - start


def measure(program: Program) -> list[float | None]:
    def edit() -> None:
        file, text = program.edited
        file.write_text(file.read_text().replace(text, f"{text}{time.time_ns()}", 1))

    def run(*flags: str) -> float:
        return seconds([FERRIFY, "run", *flags, *program.files, "--", *program.arguments], program.status)

    reference = os.environ.get(f"{program.language}_REFERENCE")
    interpreted = seconds([reference, *program.files, *program.arguments], None) if reference else None
    edit()
    first, again = run(), min(run() for _ in range(3))
    edit()
    after_edit, optimising = run(), run("--optimised")
    return [interpreted, first, again, after_edit, optimising, min(run() for _ in range(3))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("neon", type=Path, help="a checkout of neon-lang")
    parser.add_argument("opensurge", type=Path, help="a checkout of opensurge")
    options = parser.parse_args()
    os.environ["FERRIFY_BACKGROUND"] = "0"
    with tempfile.TemporaryDirectory() as top:
        neon = shutil.copytree(options.neon / "neon", Path(top, "neon"))
        forth = shutil.copytree(options.neon / "samples/forth", Path(top, "forth"))
        game = shutil.copytree(options.opensurge / "scripts", Path(top, "game"))
        neon_parser, interpreter = neon / "parser.neon", forth / "forth.neon"
        sample, tests = options.neon / "samples/forth/forth.neon", [forth / "ttester.forth", forth / "tests.forth"]
        programs = [
            Program("Neon's parser", "NEON", [neon_parser], [sample], (neon_parser, "Could not open file")),
            Program("Forth", "NEON", [interpreter], tests, (interpreter, "Could not open")),
            Program("Open Surge", "SURGE", sorted(game.rglob("*.ss")), [], (game / "items/bumpers.ss", "samples/"), 1),
        ]
        print_heading(["program", "interpreter", "first run", "again", "after an edit", "`--optimised`", "and again"])
        for program in programs:
            print_row([program.name, *("" if it is None else f"{it:.2f}" for it in measure(program))])


if __name__ == "__main__":
    main()
