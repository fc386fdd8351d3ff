import unittest

from harness import ExampleTest


class OwnCollision(ExampleTest):
    name = "own_collision"

    def test_prediction_and_measurement_agree(self) -> None:
        result = self.result("")
        self.assert_close(result["viscosity"]["measured"], 0.05, 1e-6)
        self.assert_close(result["stress"]["measured"], 7.5e-6, 1e-6)
        # Classical bounce back gives the width sqrt(H^2 + 16 sigma4 sigma7 / 3 - 1).
        offset = (16 - (16**2 + 16 * 0.15 * 0.5 / 3 - 1) ** 0.5) / 2
        for kind in ("predicted", "measured"):
            self.assert_close(result["wall_offset"][kind], offset, 1e-3)
            self.assertEqual((result["holds_stream"][kind], result["mrt_holds_stream"][kind]), (1, 0))


if __name__ == "__main__":
    unittest.main()
