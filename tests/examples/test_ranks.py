"""The examples that run under MPI give what one process gives."""

import json
import unittest
from typing import Any

from harness import PROGRAMS, ROOT, ExampleTest


class Ranks(ExampleTest):
    def command(self, ranks: int, flags: str) -> list[str]:
        return [
            str(ROOT / ".cmake" / "mpirun"),
            str(ranks),
            str(PROGRAMS / f"{self.name}_mpi"),
            *flags.split(),
        ]

    def result_on(self, ranks: int, flags: str) -> Any:
        done = self.launch(self.command(ranks, flags + " --json"))
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def test_a_cavity_saved_on_three_ranks_resumes_on_two(self) -> None:
        self.name, flags = "cavity", "--n 26 --reynolds 50"
        alone = self.result(f"{flags} --steps 200 --save alone --out one")
        self.result_on(3, f"{flags} --steps 75 --save half")
        shared = self.result_on(2, f"{flags} --steps 200 --resume half --save shared --out two")
        self.assertEqual((self.folder / "shared").read_bytes(), (self.folder / "alone").read_bytes())
        for key in ("u_min", "v_max", "v_min"):
            self.assert_close(shared[key], alone[key], 1e-12)
        tables = [
            {path.name: path.read_text().count("\n") for path in (self.folder / out).glob("*.csv")}
            for out in ("one", "two")
        ]
        self.assertEqual(tables[0], tables[1])

    def test_cylinder(self) -> None:
        self.name, flags = "cylinder", "--case 2D-1 --diameter 10"
        alone, shared = self.result(flags), self.result_on(2, flags)
        for key in ("cd", "cl", "dp"):
            self.assert_close(shared[key], alone[key], 1e-4)

    def test_benchmark(self) -> None:
        self.name, flags = "benchmark", "--n 48 --steps 20"
        self.assert_close(self.result_on(3, flags)["sample_ux"], self.result(flags)["sample_ux"], 1e-13)

    def test_an_error_is_told_once_and_keeps_its_status(self) -> None:
        self.name = "cavity"
        done = self.launch(self.command(3, "--n 1/2"))
        self.assertEqual(done.returncode, 2)
        self.assertEqual(done.stderr.count("error: --n"), 1)


if __name__ == "__main__":
    unittest.main()
