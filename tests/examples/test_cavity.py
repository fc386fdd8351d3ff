import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import PROGRAMS, ExampleTest, published

SMALL = "--n 24 --reynolds 50"
KEYS = ("u_min", "v_max", "v_min", "centreline_u")


def catches_signals(process: int) -> bool:
    """Whether it has a handler for SIGTERM, which it sets after the one for SIGINT."""
    caught = Path(f"/proc/{process}/status").read_text().split("SigCgt:")[1].split()[0]
    return bool(int(caught, 16) >> (signal.SIGTERM - 1) & 1)


class Cavity(ExampleTest):
    name = "cavity"

    def test_converge_holds_a_finer_mesh(self) -> None:
        result = self.result("--converge --reynolds 100 --n 16 --finest 66 --wall no-slip")
        finer = self.result("--reynolds 100 --n 160 --wall no-slip")
        for key in KEYS[:3]:
            self.assertLess(abs(result[key] - finer[key]), result[key + "_error"])
            self.assertLess(result[key + "_error"], 3e-3)

    def test_a_coarse_mesh_is_near_the_published_extrema(self) -> None:
        result = self.result("--n 96 --reynolds 1000")
        for key, value in published("Re 1000").items():
            self.assert_close(result[key], value, 0.02)
        heights, speeds = zip(*result["centreline_u"], strict=True)
        self.assertEqual(list(heights), sorted(heights))
        self.assertTrue(0 <= heights[0] < 0.01 and 0.99 < heights[-1] <= 1)
        self.assert_close(min(speeds), result["u_min"], 0.01)
        self.assertGreater(speeds[-1], 0.8)

    def test_the_conservative_wall_is_within_a_thousandth_at_re_100(self) -> None:
        result = self.result("--n 64 --reynolds 100 --wall conservative --leak")
        for key, value in published("Re 100").items():
            self.assert_close(result[key], value, 1e-3)
        self.assertLess(result["mass_drift"], 1e-13)

    def test_of_the_papers_walls_only_the_classical_one_keeps_its_mass(self) -> None:
        flags = f"{SMALL} --steps 2000 --wall"
        self.assertLess(self.result(f"{flags} classical --leak")["mass_drift"], 1e-13)
        for wall in ("first-order", "generalized --a2 1/2 --a5 1/2"):
            leaking, held = self.result(f"{flags} {wall} --leak"), self.result(f"{flags} {wall}")
            self.assertGreater(leaking["mass_drift"], 1e-4)
            self.assertLess(held["mass_drift"], 1e-13)
            self.assert_close(held["v_min"], leaking["v_min"], 1e-10)

    def test_each_collision_finds_the_published_vortex(self) -> None:
        found = [
            self.result(f"--n 64 --reynolds 1000 --collision {name}")["psi_min"]
            for name in ("mrt", "fast-flow", "cumulant")
        ]
        self.assertEqual(len(set(found)), 3)
        for psi in found:
            self.assert_close(psi, published("Re 1000")["psi_min"], 0.03)
        self.fails(2, "--json --collision cumulant --sigma7 1", "--sigma7")
        self.fails(2, "--json --n 8 --reynolds 1 --collision cumulant --wall third-order", "third-order")

    def test_a_resumed_run_equals_an_unbroken_one(self) -> None:
        unbroken = self.result(f"{SMALL} --steps 300 --save unbroken")
        self.succeeds(f"{SMALL} --steps 101 --save half")
        resumed = self.result(f"{SMALL} --steps 300 --resume half --save resumed")
        self.assertEqual([resumed[key] for key in KEYS], [unbroken[key] for key in KEYS])
        self.assertEqual((self.folder / "resumed").read_bytes(), (self.folder / "unbroken").read_bytes())

        self.fails(2, "--json --n 26 --reynolds 50 --steps 300 --resume half", "half")
        self.fails(2, f"--json {SMALL} --steps 100 --resume half", "--steps")
        self.fails(2, f"--json {SMALL} --resume missing", "missing")

    @unittest.skipUnless(Path("/proc/self/status").exists(), "needs Linux's /proc")
    def test_an_interrupted_run_saves_first(self) -> None:
        for stop in (signal.SIGINT, signal.SIGTERM):
            command = [str(PROGRAMS / self.name), *SMALL.split(), "--steps", "1e9", "--save", stop.name]
            with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL) as process:
                try:
                    while process.poll() is None and not catches_signals(process.pid):
                        time.sleep(0.02)
                    process.send_signal(stop)
                    self.assertEqual(process.wait(60), 128 + stop)
                finally:
                    process.kill()
            # The file is whole, and from later than step 1.
            self.fails(2, f"{SMALL} --steps 1 --resume {stop.name}", "--steps")

    def test_divergence_has_its_own_status(self) -> None:
        self.fails(3, "--json --n 16 --reynolds 1e7 --wall classical --steps 100000", "step")

    def test_bad_input(self) -> None:
        self.fails(2, "--json --reynolds 0", "eynolds")
        self.fails(2, "--json --reynolds 100 --sigma4 0.1", "--sigma4")
        self.fails(2, f"--json {SMALL} --save no/such/folder", "no/such/folder")


if __name__ == "__main__":
    unittest.main()
