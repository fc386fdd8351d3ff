"""No test of speed: only that the figures agree with one another, and that the flags reach the flow."""

import unittest

from harness import ExampleTest

SMALL = "--n 32 --steps 40"


class Benchmark(ExampleTest):
    name = "benchmark"

    def test_the_rate_is_the_work_over_the_time(self) -> None:
        result = self.result(SMALL)
        self.assertEqual(result["steps"], 40)
        self.assert_close(result["mlups"] * result["seconds"], 32 * 32 * 40 / 1e6, 1e-9)
        self.assertGreater(result["sweep_mlups"], 0)

    def test_each_wall_and_precision_is_really_run(self) -> None:
        walls = ("none", "classical", "first-order", "generalized --a5 1/2")
        samples = [self.result(f"{SMALL} --wall {wall}")["sample_ux"] for wall in walls]
        self.assertEqual(len(set(samples)), len(walls))
        in_float = self.result(f"{SMALL} --wall none --precision float")["sample_ux"]
        self.assertTrue(0 < abs(in_float / samples[0] - 1) < 1e-4)

    def test_bad_input(self) -> None:
        self.fails(2, "--json --steps 0", "--steps")
        self.fails(2, "--json --wall none --a2 1", "--a2")


if __name__ == "__main__":
    unittest.main()
