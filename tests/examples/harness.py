"""Runs the examples as a user's script would. RICOCHET_EXAMPLES is the folder of the built programs."""

import csv
import json
import math
import os
import subprocess
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ["RICOCHET_EXAMPLES"])
FLUID = ("alpha", "beta", "sigma3", "sigma4", "sigma7", "sigma8")


def read_csv(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference(name: str, case: str) -> list[dict[str, str]]:
    """The rows of one case in tests/data."""
    rows = [row for row in read_csv(ROOT / "tests" / "data" / f"{name}.csv") if row["case"] == case]
    assert rows, f"{name}.csv has no case {case}"
    return rows


def published(case: str) -> dict[str, float]:
    return {row["quantity"]: float(row["value"]) for row in reference("published", case)}


def flags_of(case: str) -> str:
    """The flags for a row of cases.csv, leaving out what the named wall must work out itself."""
    row = reference("cases", case)[0]
    wall = next((w for w in ("classical", "first-order", "third-order") if case.endswith(w)), "generalized")
    names = [name for name in FLUID if (wall, name) != ("third-order", "sigma7")]
    if wall == "generalized":
        names += ["a2", "a5", "k2", "k5"] if case.endswith("free") else ["a2", "a5"]
    return f"--wall {wall} " + " ".join(f"--{name} {row[name]}" for name in names)


def number(text: str) -> float:
    return float(Fraction(text))


def rate(coarse: float, fine: float) -> float:
    """Of an error on two meshes, one twice as fine as the other."""
    return math.log2(coarse / fine)


class ExampleTest(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    name = ""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.out = self.folder / "out" / self.name

    def launch(self, command: list[str], **environment: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command,
            cwd=self.folder,
            env=os.environ | environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )

    def call(self, flags: str, *more: str, draw: bool = False) -> subprocess.CompletedProcess[str]:
        """Unless the test looks at pictures, gnuplot is hidden, which saves time."""
        command = [str(PROGRAMS / self.name), *flags.split(), *more]
        return self.launch(command) if draw else self.launch(command, PATH=str(self.folder))

    def succeeds(self, flags: str, *more: str, draw: bool = False) -> str:
        done = self.call(flags, *more, draw=draw)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("warning", done.stderr)
        return done.stdout

    def result(self, flags: str, *more: str) -> Any:
        return json.loads(self.succeeds(flags + " --json", *more))

    def fails(self, status: int, flags: str, cause: str, *more: str) -> None:
        with self.subTest(flags):
            done = self.call(flags, *more)
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertIn(cause, done.stderr)
            if "--json" in flags:
                self.assertEqual(done.stdout, "")

    def assert_close(self, value: float, expected: float, relative: float, absolute: float = 0) -> None:
        self.assertAlmostEqual(value, expected, delta=relative * abs(expected) + absolute)

    def assert_drawn(self, *figures: str) -> None:
        for figure in figures:
            self.assertEqual((self.out / f"{figure}.png").read_bytes()[:4], b"\x89PNG", figure)
            self.assertGreater(len(read_csv(self.out / f"{figure}.csv")), 1, figure)
