import unittest

from harness import ExampleTest, flags_of, reference


class Wave(ExampleTest):
    name = "wave"

    def test_the_errors_are_those_of_the_reference(self) -> None:
        for case in (
            "standard-classical",
            "thin-third-order",
            "odd-classical",
            "odd-first-order",
            "odd-free",
        ):
            with self.subTest(case):
                (mesh,) = self.result(f"--meshes 32 {flags_of(case)}")["meshes"]
                row = reference("wave", case)[0]
                for key in ("nx", "first_cell_error", "l2_error"):
                    self.assert_close(mesh[key], float(row[key]), 1e-4)

    def test_float(self) -> None:
        (mesh,) = self.result("--meshes 32 --precision float")["meshes"]
        self.assert_close(
            mesh["l2_error"], float(reference("wave", "standard-first-order")[0]["l2_error"]), 2e-3
        )

    def test_with_no_wall_it_compares_them_in_two_fluids(self) -> None:
        self.succeeds("--meshes 8,16", draw=True)
        self.assert_drawn("convergence", "convergence_other_fluid", "flow")


if __name__ == "__main__":
    unittest.main()
