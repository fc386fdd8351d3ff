import unittest

from harness import ExampleTest, published


class Cylinder(ExampleTest):
    name = "cylinder"

    def test_the_steady_case_on_a_coarse_mesh(self) -> None:
        for collision in ("mrt", "cumulant"):
            result = self.result(f"--case 2D-1 --diameter 20 --collision {collision}")
            for key, tolerance in {"cd": 0.015, "cl": 0.15, "dp": 0.04}.items():
                self.assert_close(result[key], published("2D-1")[key], tolerance)

    def test_converge_holds_the_published_values(self) -> None:
        result = self.result("--converge --finest 60")
        self.assertEqual(result["resolutions"], [20, 30, 40, 60])
        for key, bar in {"cd": 2e-4, "cl": 1e-2, "dp": 5e-3}.items():
            self.assertLess(abs(result[key] - published("2D-1")[key]), result[key + "_error"])
            self.assertLess(result[key + "_error"], bar * result[key])

    def test_the_parabolic_surface_and_its_samples(self) -> None:
        result = self.result("--case 2D-1 --diameter 20 --surface parabolic")
        for key, tolerance in {"cd": 0.001, "cl": 0.01, "dp": 0.01}.items():
            self.assert_close(result[key], published("2D-1")[key], tolerance)
        lines = (self.out / "surface.csv").read_text().splitlines()
        self.assertEqual(lines[0], "x,y,normal_x,normal_y,pressure,shear_stress")
        self.assertEqual(len(lines) - 1, 4 * 20)

    def test_the_shedding_case_on_a_coarse_mesh(self) -> None:
        result, expected = self.result("--case 2D-2 --diameter 20"), published("2D-2")
        self.assert_close(result["strouhal"], expected["strouhal"], 0.02)
        self.assert_close(result["cd"], expected["cd_max"], 0.05)
        self.assert_close(result["cl"], expected["cl_max"], 0.1)

    def test_bad_input(self) -> None:
        self.fails(2, "--json --case 2D-3", "--case")
        self.fails(2, "--json --diameter 0", "--diameter")
        self.fails(2, "--json --sigma4 0.1", "--sigma4")


if __name__ == "__main__":
    unittest.main()
