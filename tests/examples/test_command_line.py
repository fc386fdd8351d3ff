"""What all the examples share, tried on poiseuille."""

import json
import unittest

from harness import PROGRAMS, ROOT, ExampleTest, read_csv

SMALL = "--nx 8 --ny 4 --wall classical"


class CommandLine(ExampleTest):
    name = "poiseuille"

    def test_every_example_has_the_common_flags(self) -> None:
        for source in (ROOT / "examples").glob("*.cpp"):
            with self.subTest(source.stem):
                self.name = source.stem
                printed = self.succeeds("--help")
                for flag in ("--help", "--threads", "--out", "--json"):
                    self.assertIn(flag, printed)
                self.fails(2, "--no-such-flag", "--no-such-flag")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_json_is_alone_on_standard_output(self) -> None:
        done = self.call(SMALL + " --json")
        self.assertEqual(set(json.loads(done.stdout)), {"wall_offset", "max_error"})
        self.assertIn("wall offset", done.stderr)
        self.assertNotIn("\r", done.stderr)

    def test_a_number_has_three_spellings(self) -> None:
        results = [self.result(f"{SMALL} --alpha -2/1 --sigma4 {s}") for s in ("0.125", "1/8", "1.25e-1")]
        self.assertEqual(results[0], results[1])
        self.assertEqual(results[0], results[2])
        self.assertNotEqual(results[0], self.result(SMALL))

    def test_bad_input_is_named(self) -> None:
        for value in ("1/0", "0/0", "nan", "inf", "1e999", "1/4x", "1/2/3", "0,25", "/", "+-1"):
            self.fails(2, f"--json --sigma4 {value}", "--sigma4")
        for flags, cause in {
            "--sigma4 0": "sigma4 = 0",
            "--alpha -4": "alpha = -4",
            "--nx 2.5": "--nx",
            "--nx 0": "--nx",
            "--nx 99999999999": "--nx",
            "--nx 1000000000 --ny 1000000000": "memory",
            "--nx 8 --nx 9": "--nx",
            "--ny 2": "--ny",
            "--ny": "--ny",
            "--threads 0": "--threads",
            "--wall none": "classical|first-order",
            "--precision half": "double|float",
            "stray": "stray",
        }.items():
            self.fails(2, "--json " + flags, cause)
        self.fails(2, "--out", "--out", "")

    def test_a_flag_with_no_effect_is_refused(self) -> None:
        for wall in ("classical", "first-order", "third-order"):
            self.fails(2, f"--wall {wall} --a5 1", "--a5")
        self.fails(2, "--json --k2 4", "--k2")

    def test_an_unstable_scheme_is_refused_and_its_advice_works(self) -> None:
        done = self.call("--wall first-order --sigma3 0.01 --sigma4 0.01 --sigma7 0.01 --sigma8 0.01")
        self.assertEqual(done.returncode, 2)
        self.assertIn("unstable", done.stderr)
        self.succeeds("--nx 4 --ny 4 --drive force " + done.stderr[done.stderr.index("--wall") :])

    def test_threads_change_nothing(self) -> None:
        flags = "--nx 8 --ny 32 --drive force --wall classical --threads "
        self.assertEqual(self.result(flags + "1"), self.result(flags + "2"))

    def test_any_folder_takes_the_figures(self) -> None:
        self.out = self.folder / "new" / 'it\'s "odd"; $HOME `pwd` é\n#'
        self.succeeds(SMALL + " --out", str(self.out), draw=True)
        self.assert_drawn("profile", "flow")
        self.assertEqual([path.name for path in self.folder.iterdir()], ["new"])

    def test_a_folder_that_cannot_be_made_is_named(self) -> None:
        (self.folder / "taken").touch()
        self.fails(2, SMALL + " --out taken/figures", "taken/figures")

    def test_without_gnuplot_the_data_is_written_and_no_old_picture_stays(self) -> None:
        self.out.mkdir(parents=True)
        (self.out / "flow.png").touch()
        self.assertIn("gnuplot is not installed", self.succeeds(SMALL))
        self.assertEqual(len(read_csv(self.out / "flow.csv")), 8 * 4)
        self.assertEqual(list(self.out.glob("*.png")), [])

    def test_a_full_disk_is_an_error(self) -> None:
        done = self.launch(["sh", "-c", f'"$0" {SMALL} --json >/dev/full', str(PROGRAMS / self.name)])
        self.assertEqual(done.returncode, 2)
        self.assertIn("standard output", done.stderr)

    def test_the_script_refuses_before_it_builds(self) -> None:
        for words, cause in {
            "nothing": "poiseuille",
            "../tests/run": "no example",
            "--ranks 2 poiseuille": "does not run under MPI",
            "--ranks 0 cavity": "--ranks",
            "--ranks": "--ranks",
            "--ranks 2": "name",
        }.items():
            done = self.launch([str(ROOT / "examples" / "run"), *words.split()], RICOCHET_NO_INSTALL="1")
            self.assertEqual((done.returncode, done.stdout), (2, ""), words)
            self.assertIn(cause, done.stderr)


if __name__ == "__main__":
    unittest.main()
