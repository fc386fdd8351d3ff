import unittest

from harness import ExampleTest


class FeatureCost(ExampleTest):
    name = "feature_cost"

    def test_every_ratio_is_reported(self) -> None:
        result = self.result("--n 24 --rounds 1")
        walls = ("parabolic", "cubic", "without_weights")
        for key in (*walls, "single_steps", "single_steps_leaking", "velocities", "carreau"):
            self.assertGreater(result[key], 0)

    def test_bad_input(self) -> None:
        self.fails(2, "--json --rounds 0", "--rounds")
        self.fails(2, "--json --threads 2", "--threads")


if __name__ == "__main__":
    unittest.main()
