#!/usr/bin/env python3
"""Measures how long scripts take to build, in units of `rustc -O` on a one-line program.

FERRIFY names a ferrify other than target/release's.
"""

import argparse
import os
import random
import sys
import tempfile
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
from measuring import FERRIFY, print_heading, print_row, race, run

VARIABLES = 10


@dataclass(frozen=True)
class Language:
    """Templates, in which `$a`, `$b` and `$c` are variables and `$n` is the line's number."""

    extension: str
    printing: str
    literal: str
    # Gives the variables values whose type is not known, if the language has those.
    prelude: str
    declaration: str
    lines: list[str]
    ending: str = ""


LANGUAGES = {
    "noja": Language(
        ".noja",
        printing='print("$text");',
        literal="l = [$numbers]; print(count(l));",
        prelude='fun pick(k) { if k % 3 == 0: return 1.5; return k; } m = {}; l = [1, 2.5, "x"];',
        declaration="$a = pick($n);",
        lines=[
            "$a = ($b + $c * 2 - pick($n)) % 1000;",
            'm["k$n"] = [$a, $b - 1]; m[$n] = $c;',
            "if $a < $b: $c = $a + l[1]; else $c = $b - l[0];",
            'print($a + $b, " ", count(m), "\\n");',
            "w$n = {x: $a, y: $n}; $b = w$n.x + w$n.y;",
        ],
    ),
    "tutara": Language(
        ".ttr",
        printing="print('$text')",
        literal="var n = 0 for (x in [$numbers]) { n += x } print(n)",
        prelude="fun: Int pick(k: Int) { return k % 3 } var t = ''",
        declaration="var $a = pick($n)",
        lines=[
            "$a = ($b + $c * 2 - pick($n)) % 1000",
            "if ($a < $b) { $c = $a / 3 } else { $c = $b - 1 }",
            "print('${$a + $b} and $n')",
            "t = t + '${$a}'",
        ],
    ),
    "brane": Language(
        ".bs",
        printing='println("$text");',
        literal="let l := [$numbers]; println(len(l));",
        prelude="class Box { v: real; } func pick(k) { if (k % 3 == 0) { return [k, 1.5][0]; } return k; }",
        declaration="let $a := pick($n);",
        lines=[
            "$a := ($b + $c * 2 - pick($n)) % 1000;",
            "let l$n := [$a, $b - 1]; $c := l$n[1];",
            "if ($a < $b) { $c := $a + 1; } else { $c := $b - 1; }",
            "println($a + $b);",
            "let w$n := new Box { v := $a }; println(w$n.v + $b);",
        ],
    ),
    "surge": Language(
        ".ss",
        printing='Console.print("$text");',
        literal="l = [$numbers]; Console.print(l.length);",
        prelude='object "Application" { state "main" { m = {}; l = [1, 2.5, "x"];',
        declaration="$a = pick($n);",
        lines=[
            "$a = ($b + $c * 2 - pick($n)) % 1000;",
            'm["k$n"] = [$a, $b - 1]; m[$n] = $c;',
            "if($a < $b) $c = $a + l[1]; else $c = $b - l[0];",
            'Console.print($a + $b + " " + m.count);',
            'w$n = {"x": $a, "y": $n}; $b = w$n["x"] + w$n["y"];',
        ],
        ending='exit(); } fun pick(k) { return k % 3 ? k : "7"; } }',
    ),
    "neon": Language(
        ".neon",
        printing='print("$text")',
        literal="LET l: Array<Number> := [$numbers] print(l.size())",
        prelude="FUNCTION pick(k: Number): Object RETURN k MOD 3 END FUNCTION VAR m: Dictionary<Object> := {}",
        declaration="VAR $a: Number := pick($n)",
        lines=[
            "$a := ($b + $c * 2 - $n) MOD 1000",
            'm["k$n"] := [$a, $b - 1]',
            "IF $a < $b THEN $c := $a + 1 ELSE $c := pick($b) END IF",
            'print("\\($a + $b) \\(m.size())")',
        ],
    ),
}


def fill(template: str, **parts: object) -> str:
    for name, part in parts.items():
        template = template.replace(f"${name}", str(part))
    return template


def dense(language: Language, count: int) -> str:
    dice = random.Random(1)
    lines = [fill(language.declaration, a=f"v{n}", n=n) for n in range(VARIABLES)]
    for number in range(count):
        a, b, c = (f"v{dice.randrange(VARIABLES)}" for _ in range(3))
        lines.append(fill(dice.choice(language.lines), a=a, b=b, c=c, n=number))
    return "\n".join([language.prelude, *lines, language.ending])


def literal(language: Language) -> str:
    dice = random.Random(1)
    return fill(language.literal, numbers=", ".join(str(dice.randint(-999, 99999)) for _ in range(100_000)))


def measure(language: Language, scratch: Path, unit: Callable[[], float]) -> list[float]:
    def seconds(text: str, *verb: str | Path) -> float:
        # The name is a part of the program, so a new one is never in the cache.
        script = scratch / (uuid.uuid4().hex + language.extension)
        script.write_text(text)
        return run([FERRIFY, *verb, script]).cpu_seconds

    one_line = fill(language.printing, text="hello")
    cached = scratch / f"cached{language.extension}"
    cached.write_text(one_line)
    run([FERRIFY, "run", cached])
    build: list[str | Path] = ["build", "-o", scratch / "program"]
    return [
        min(seconds(one_line, "run") for _ in range(5)) / unit(),
        race([[FERRIFY, "run", cached]], rounds=5)[0] / unit(),
        min(seconds(dense(language, 500), *build) for _ in range(2)) / unit(),
        seconds(dense(language, 5000), *build) / unit(),
        seconds(literal(language), *build) / unit(),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lang", action="append", choices=LANGUAGES, help="default: all")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "unit.rs")
        source.write_text('fn main() { println!("hello"); }')
        rustc = [os.environ.get("RUSTC", "rustc"), "-O", str(source), "--out-dir", folder]

        def unit() -> float:
            return race([rustc], rounds=3)[0]

        print(f"The unit is {unit():.3f} s of CPU.\n")
        print_heading(["language", "a new line", "cached", "500 lines", "5,000 lines", "100,000 numbers"])
        for name in options.lang or LANGUAGES:
            figures = measure(LANGUAGES[name], Path(folder), unit)
            print_row([name, *(f"{it:.2f}" if it < 10 else f"{it:.0f}" for it in figures)])


if __name__ == "__main__":
    main()
