import unittest

from harness import ExampleTest, published


class Porous(ExampleTest):
    name = "porous"

    def picture(self, *rows: str) -> str:
        """Writes a bitmap in which 1 is black, and returns the flag for it."""
        (self.folder / "medium.pbm").write_text(f"P1 {len(rows[0])} {len(rows)}\n" + "\n".join(rows) + "\n")
        return "--image medium.pbm"

    def test_a_square_array_has_the_published_drag(self) -> None:
        for fraction in (0.1, 0.3, 0.5):
            result = self.result(f"--n 64 --solid-fraction {fraction}")
            drag = published(f"solid fraction {fraction}")["drag"]
            self.assert_close(result["drag"], drag, 0.015)
            self.assert_close(result["porosity"], 1 - fraction, 0.01)
            self.assert_close(result["permeability"], 64**2 / drag, 0.015)

    def test_the_cubic_wall_gives_five_digits(self) -> None:
        result = self.result("--wall cubic --n 128 --solid-fraction 0.5")
        self.assert_close(result["drag"], 532.54812, 1e-5)  # from a series
        self.assertEqual(
            [result[key] for key in ("parabolic_links", "linear_links", "fallback_links")], [0] * 3
        )

    def test_converge_holds_the_drag_of_the_series(self) -> None:
        result = self.result("--converge --wall no-slip")
        self.assertTrue(result["meets_tolerance"])
        self.assertLess(abs(result["drag"] - 102.881304), result["drag_error"])
        self.fails(2, "--finest 64", "without --converge")

    def test_the_viscosity_does_not_matter(self) -> None:
        thin, thick = (self.result(f"--n 24 --sigma4 {sigma4}")["permeability"] for sigma4 in ("1/8", "1"))
        self.assert_close(thin, thick, 1e-8)

    def test_it_warns_where_the_viscosity_matters(self) -> None:
        self.assertNotIn("Warning", self.succeeds("--n 24"))
        self.assertIn("Warning: with these walls the permeability", self.succeeds("--n 24 --wall bouzidi"))
        self.assertNotIn("Warning", self.succeeds("--n 24 --wall cubic"))
        narrow = self.succeeds(self.picture("1111", "0000", "1111") + " --wall cubic")
        self.assertIn("Warning: with these walls the permeability", narrow)

    def test_a_slit_in_a_picture(self) -> None:
        result = self.result(self.picture("1111", *["0000"] * 6, "1111"))
        self.assertEqual(result["porosity"], 6 / 8)
        self.assert_close(result["permeability"], 6 / 8 * 6**2 / 12, 1e-8)

    def test_a_blocked_medium_lets_nothing_through(self) -> None:
        self.assertEqual(self.result(self.picture(*["000100"] * 4))["permeability"], 0)

    def test_a_frame_is_named_and_can_be_cropped(self) -> None:
        framed = self.picture("111111", *["100001"] * 6, "111111") + " --sides closed"
        blocked = self.result(framed)
        self.assertEqual([blocked["permeability"], blocked["connected_porosity"]], [0, 0])
        self.assertIn("1 column at the left side and 1 column at the right side", blocked["warnings"][0])
        self.assert_close(self.result(framed + " --crop 1")["permeability"], 6**2 / 12, 1e-8)
        lower = self.result(framed + " --crop 1,1,3,0")
        self.assert_close(lower["permeability"], 4 / 5 * 4**2 / 12, 1e-8)

    def test_the_tensor_in_physical_units(self) -> None:
        flags = self.picture(*["00000"] * 3) + " --sides closed --pixel-size 2e-6"
        result = self.result(flags + " --along both")
        for axis, width in enumerate((3, 5)):
            self.assert_close(result["tensor"][axis][axis], width**2 / 12, 1e-8)
            self.assert_close(result["physical_tensor"][axis][axis], 4e-12 * width**2 / 12, 1e-8)
        self.assertTrue((self.out / "porous_y.vti").exists())
        along_y = self.result(flags + " --along y")
        self.assert_close(along_y["physical_permeability"], 4e-12 * (25 / 12), 1e-8)

    def test_mirrored_sides_give_the_array_s_drag(self) -> None:
        result = self.result("--n 64 --sides mirrored")
        self.assert_close(result["drag"], published("solid fraction 0.3")["drag"], 0.003)

    def test_it_says_which_values_are_solid(self) -> None:
        (self.folder / "labels.csv").write_text("0,0,0\n1,1,1\n1,1,1\n2,2,2\n")
        self.fails(2, "--image labels.csv", "0 (25 %), 1 (50 %) and 2 (25 %)")
        printed = self.succeeds("--image labels.csv --solid 2,0")
        self.assertIn("the values 0, 2 as solid and the value 1 as fluid", printed)
        self.assertIn("3 x 4 nodes is 0.5", printed)
        self.assertEqual(self.result("--image labels.csv --solid 0 --invert")["solid_values"], [1, 2])
        (self.folder / "phases.pgm").write_text("P2 2 3 255 0 0 128 128 255 255\n")
        self.assertIn("Warning: the picture has 3 values", self.succeeds("--image phases.pgm"))

    def test_a_slice_of_raw_bytes(self) -> None:
        (self.folder / "rock.raw").write_bytes(bytes([0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 1, 1]))
        self.fails(2, "--image rock.raw --raw 2,3", "pick a slice")
        self.assert_close(self.result("--image rock.raw --raw 2,3 --slice 1")["porosity"], 2 / 3, 1e-12)

    def test_bad_input(self) -> None:
        self.fails(2, "--json --crop 1", "needs --image")
        self.fails(2, "--json --pixel-size 0", "--pixel-size")
        self.fails(2, "--json --crop 1,2 " + self.picture("01", "00"), "--crop takes")
        self.fails(2, "--json --crop 1 " + self.picture("01", "00"), "leaves nothing")
        self.fails(2, "--json --raw 2.5,2 " + self.picture("01", "00"), "--raw takes")
        self.fails(2, "--json --solid-fraction 1.5", "--solid-fraction")
        self.fails(2, "--json --image missing.png", "missing.png")
        self.fails(2, "--json --n 8 " + self.picture("01", "00"), "--n")


if __name__ == "__main__":
    unittest.main()
