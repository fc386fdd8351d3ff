import unittest

from harness import ExampleTest


class OwnWall(ExampleTest):
    name = "own_wall"

    def test_prediction_and_measurement_agree(self) -> None:
        result = self.result("")
        for key, order in {"steady_order": 3, "plain_steady_order": 2, "sound_order": 2}.items():
            self.assertEqual(result[key]["predicted"], order)
            self.assert_close(result[key]["measured"], order, 0, 0.25)
        for key, tolerance in {"wall_offset": 1e-8, "plain_wall_offset": 1e-8, "growth": 1e-4}.items():
            self.assert_close(result[key]["measured"], result[key]["predicted"], 0, tolerance)
        self.assertGreater(abs(result["plain_wall_offset"]["measured"]), 1e-3)
        self.assertGreater(result["growth"]["measured"], 1.001)


if __name__ == "__main__":
    unittest.main()
