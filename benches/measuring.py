"""What the benchmark runners share: finding ferrify, timing a command, and printing a table."""

import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
FERRIFY = os.environ.get("FERRIFY") or BENCHES.parent / "target/release/ferrify"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    cpu_seconds: float
    output: bytes


def run(command: Command) -> Run:
    """The time includes that of the processes which the command starts."""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as child:
        assert child.stdout
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Run(max(usage.ru_utime + usage.ru_stime, 1e-4), output)


def race(commands: Sequence[Command], rounds: int) -> list[float]:
    """The best time of each command. They run in turns, and must all print the same."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    if len(outputs := {it.output for turn in runs for it in turn}) > 1:
        sys.exit(f"the results differ: {outputs} from {commands}")
    return [min(it.cpu_seconds for it in column) for column in zip(*runs)]


def print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading(titles: Sequence[str]) -> None:
    print_row(titles)
    print_row("---" for _ in titles)
