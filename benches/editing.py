#!/usr/bin/env python3
"""Times the language server: from a keystroke to its diagnostics, in a file of 5,000 lines.

The file is one ordinary passage many times over, with new names, and all of it is called. Times are
in units of `rustc -O` on a one-line program: wall time, and CPU time, which a busy machine disturbs
less. That includes freeing the older analysis afterwards. Memory is resident, as Linux reports it.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from measuring import FERRIFY, print_heading, print_row, run

LINES = 5000
MOST_UNITS = 3
MOST_GROWTH = 1.1

# For each extension: the passage, its call, and the program around the calls. `N` is a number.
PROGRAMS = {
    "noja": (
        """fun itemN(name, price) {
    return {name: name, price: price, count: 1};
}
fun totalN(items, rate) {
    sum = 0;
    i = 0;
    while i < count(items): {
        item = items[i];
        if item.price > 10 and item.name != "gift":
            sum = sum + item.price * item.count * rate;
        i = i + 1;
    }
    return sum;
}
""",
        'print(totalN([itemN("tea", N)], 1.5));\n',
        "PASSAGESCALLS",
    ),
    "ttr": (
        """fun: Float priceN(base: Float, count: Int) {
    if (count > 10) { return base * 9 / 10 }
    return base
}
fun: Float totalN(rate: Float) {
    var sum = 0
    for (count in 1..20) {
        val price = priceN(N, count)
        sum += price * count * rate
    }
    return sum
}
""",
        "print('total: ${totalN(2)}')\n",
        "PASSAGESCALLS",
    ),
    "bs": (
        """class ItemN {
    price: int;
    func costN(self, count) { return self.price * count; }
}
func totalN(items, rate) {
    let sum := 0;
    for (let i := 0; i < len(items); i := i + 1) {
        let item := items[i];
        if (item.costN(1) > 10) {
            sum := sum + item.costN(i) * rate;
        }
    }
    return sum;
}
""",
        "println(totalN([new ItemN { price := N }], 2));\n",
        "PASSAGESCALLS",
    ),
    "ss": (
        """object "EnemyN" {
    public health = N;
    hits = [];
    state "main" {
        if (health <= 0) state = "gone";
    }
    state "gone" { destroy(); }
    fun hurtN(amount) {
        hits.push(amount);
        for (i = 0; i < hits.length; i++)
            health -= hits[i] * 0.5;
        return health;
    }
}
""",
        'Console.print(spawn("EnemyN").hurtN(3));\n',
        'PASSAGESobject "Application" { state "main" {\nCALLS} }\n',
    ),
    "neon": (
        """TYPE ItemN IS RECORD
    name: String
    price: Number
END RECORD
FUNCTION totalN(items: Array<ItemN>, rate: Number): Number
    VAR sum := 0
    FOREACH item IN items DO
        IF item.price > 10 AND item.name <> "gift" THEN
            sum := sum + item.price * rate
        END IF
    END FOREACH
    RETURN sum
END FUNCTION
""",
        'print(str(totalN([ItemN(name WITH "tea", price WITH N)], 1.5)))\n',
        "PASSAGESCALLS",
    ),
}


def program(extension: str) -> str:
    passage, call, whole = PROGRAMS[extension]
    numbers = range(-(-LINES // (passage + call).count("\n")))

    def repeated(text: str) -> str:
        return "".join(re.sub(r"(?<![A-Z])N\b", str(number), text) for number in numbers)

    return whole.replace("PASSAGES", repeated(passage)).replace("CALLS", repeated(call))


class Editor:
    def __init__(self, path: Path) -> None:
        self.server = subprocess.Popen([FERRIFY, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.version = path.as_uri(), 0
        self.send({"id": 0, "method": "initialize", "params": {"capabilities": {}}})
        document = {"uri": self.uri, "version": 0, "text": path.read_text()}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        self.await_diagnostics()

    def send(self, message: dict[str, Any]) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def await_diagnostics(self) -> None:
        assert self.server.stdout
        params: dict[str, Any] = {}
        while (params.get("uri"), params.get("version")) != (self.uri, self.version):
            length = int(self.server.stdout.readline().split(b":")[1])
            params = json.loads(self.server.stdout.read(length + 2)).get("params", {})
        if errors := [it["message"] for it in params["diagnostics"] if it["severity"] == 1]:
            sys.exit(f"{self.uri} has an error, so it is not analysed in full: {errors[0]}")

    def keystroke(self) -> float:
        """Types a line break at the start, or takes it back. Gives the wait in seconds."""
        self.version += 1
        types = self.version % 2
        span = {"start": {"line": 0, "character": 0}, "end": {"line": 1 - types, "character": 0}}
        document = {"uri": self.uri, "version": self.version}
        params = {"textDocument": document, "contentChanges": [{"range": span, "text": "\n" * types}]}
        start = time.perf_counter()
        self.send({"method": "textDocument/didChange", "params": params})
        self.await_diagnostics()
        return time.perf_counter() - start

    def resident_mib(self) -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.server.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def close(self) -> None:
        self.send({"id": 1, "method": "shutdown"})
        self.send({"method": "exit"})
        self.server.communicate()


def unit(folder: Path) -> tuple[float, float]:
    """In seconds of wall time and of CPU time."""

    def once() -> tuple[float, float]:
        start = time.perf_counter()
        ran = run(["rustc", "-O", folder / "one.rs", "--out-dir", folder])
        return time.perf_counter() - start, ran.cpu_seconds

    (folder / "one.rs").write_text('fn main() { println!("3"); }')
    walls, cpus = zip(*(once() for _ in range(9)))
    return statistics.median(walls), statistics.median(cpus)


def measure(path: Path, edits: int, wall_unit: float, cpu_unit: float) -> bool:
    """Prints a row, and tells whether it is within the limits."""
    editor, waits, memory = Editor(path), [], []
    before = editor.cpu_seconds()
    for _ in range(edits):
        waits.append(editor.keystroke())
        memory.append(editor.resident_mib())
    cpu = (editor.cpu_seconds() - before) / edits / cpu_unit
    editor.close()
    wait, tenth = statistics.median(waits) / wall_unit, max(edits // 10, 1)
    early, late = max(memory[:tenth]), max(memory[-tenth:])
    figures = [f"{wait:.1f}", f"{cpu:.1f}", f"{early:.0f}", f"{late:.0f}"]
    print_row([path.name, str(path.read_text().count("\n")), *figures])
    return wait <= MOST_UNITS and late <= early * MOST_GROWTH


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="scripts to edit instead; they stay as they are")
    parser.add_argument("--edits", type=int, default=1000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as top:
        folder, paths = Path(top), [path.resolve() for path in options.files]
        for extension in [] if paths else PROGRAMS:
            paths.append(folder / f"long.{extension}")
            paths[-1].write_text(program(extension))
        wall, cpu = unit(folder)
        print(f"One unit is {wall * 1000:.0f} ms, or {cpu * 1000:.0f} ms of CPU time.")
        print_heading(["file", "lines", "median wait", "mean CPU time", "MiB in the first tenth", "in the last"])
        verdicts = [measure(path, options.edits, wall, cpu) for path in paths]
        return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main())
