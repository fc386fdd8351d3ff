"""Reads what write_fields.cpp wrote with VTK, NumPy and Python's own readers: check.py FOLDER."""

import csv
import sys
import unittest
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from checkpoint import VELOCITIES, probe, probe_density, probe_momentum, read_checkpoint
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPImageDataReader

Fields = dict[str, np.ndarray]

FOLDER = Path(sys.argv.pop(1))
KEPT = Path(__file__).parent.parent / "data" / "version_1.checkpoint"
AWKWARD = "a<b & \"c\", 'd' \\ %>"
ALPHA, BETA = -1.5, 0.75
CENTRE, RADIUS = np.array([4.2, 2.9]), 1.3
E = np.array(VELOCITIES)
OPPOSITE = [VELOCITIES.index((-x, -y)) for x, y in VELOCITIES]


def expected(physical: bool) -> Fields:
    """The quadratic state of tests/io/support.hpp, by j and i."""
    j, i = np.mgrid[:6, :9]
    x, y = i + 0.5, j + 0.5
    fluid = np.hypot(x - CENTRE[0], y - CENTRE[1]) > RADIUS
    dx, speed, density = (0.25, 40, 1000) if physical else (1, 1, 1)
    excess = fluid * (0.001 * x - 0.002 * y)
    # One-sided differences are of first order where only two nodes lie between a side and the circle.
    narrow = ~fluid.all(axis=0)
    slope_at = np.where(narrow & (j < 2), 1, np.where(narrow & (j > 3), 5, y))
    fields = {
        "x": dx * x,
        "y": dx * y,
        "density": density * (1 + excess),
        "pressure": density * speed**2 * (ALPHA + 4) / 6 * excess,
        "ux": speed * fluid * (0.01 + 0.003 * y + 0.0004 * y * y),
        "uy": speed * fluid * (0.001 * x * x - 0.002 * y),
        "vorticity": speed / dx * fluid * (0.002 * x - 0.003 - 0.0008 * slope_at),
        "solid": ~fluid,
    }
    return fields | (
        {AWKWARD: i + 100.0 * j, "\N{GREEK SMALL LETTER PSI}": 1 / (3 + i) - j} if physical else {}
    )


def read_vtk(path: Path) -> tuple[Fields, float]:
    reader = vtkXMLPImageDataReader() if path.suffix == ".pvti" else vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    nx, ny, _ = image.GetDimensions()
    points = np.array([image.GetPoint(n) for n in range(nx * ny)])
    data = image.GetPointData()
    arrays = {data.GetArrayName(n): vtk_to_numpy(data.GetArray(n)) for n in range(data.GetNumberOfArrays())}
    assert data.GetVectors().GetName() == "velocity"
    ux, uy, uz = arrays.pop("velocity").T
    assert not uz.any() and not points[:, 2].any()
    arrays |= {"x": points[:, 0], "y": points[:, 1], "ux": ux, "uy": uy}
    time = image.GetFieldData().GetArray("TimeValue").GetValue(0)
    return {name: values.reshape(ny, nx) for name, values in arrays.items()}, time


def read_npy(path: Path) -> Fields:
    array = np.load(path, mmap_mode="r")
    assert array.offset % 64 == 0 and array["solid"].dtype == bool
    return {name: array[name] for name in array.dtype.names}


def read_csv(path: Path) -> Fields:
    with path.open(newline="", encoding="utf-8") as file:
        names = next(csv.reader(file))
    columns = np.loadtxt(path, delimiter=",", skiprows=1, encoding="utf-8").T
    return {name: values.reshape(-1, 9) for name, values in zip(names, columns, strict=True)}


def bounce_back(direction: int, tau: float) -> tuple[float, float]:
    """The population that leaves the probe's node against a link, and the wall's push along it."""
    weight = 2 / 3 if direction < 5 else 1 / 6
    return probe(0, 0)[OPPOSITE[direction]], weight * E[direction] @ probe_momentum(tau)


def bouzidi(direction: int, d: float) -> float:
    leaving, push = bounce_back(direction, 0.5)
    if d < 0.5:
        return 2 * d * leaving + (1 - 2 * d) * probe(*E[direction])[OPPOSITE[direction]] + push
    return (leaving + push) / (2 * d) + (1 - 1 / (2 * d)) * probe(0, 0)[direction]


def anti_bounce_back(direction: int) -> float:
    j = probe(0, 0) @ E
    weight = (4 - ALPHA - 2 * BETA if direction < 5 else 4 + 2 * ALPHA + BETA) / 36
    inertia = (1 / 9 if direction < 5 else 1 / 36) * (4.5 * (E[direction] @ j) ** 2 - 1.5 * j @ j)
    return 2 * (weight * (probe_density(0.5) - 1) + inertia) - probe(0, 0)[OPPOSITE[direction]]


class Output(unittest.TestCase):
    def test_every_format_holds_the_same_right_values(self) -> None:
        for stem in ("lattice", "physical"):
            wanted = expected(stem == "physical")
            path = FOLDER / stem
            first = read_npy(path.with_suffix(".npy"))
            self.assertEqual(list(first), list(wanted))
            for name, values in wanted.items():
                assert_allclose(first[name], values, rtol=0, atol=1e-12 * abs(values).max(), err_msg=name)
            images = [read_vtk(path.with_suffix(suffix))[0] for suffix in (".vti", ".pvti")]
            for other in (read_csv(path.with_suffix(".csv")), *images):
                self.assertEqual(other.keys(), first.keys())
                for name, values in other.items():
                    assert_array_equal(values, first[name], err_msg=name)

    def test_a_series_lists_its_files_at_their_times(self) -> None:
        root = ElementTree.parse(FOLDER / "a&b.pvd").getroot()
        self.assertEqual(root.get("type"), "Collection")
        entries = [each.attrib for each in root.findall("Collection/DataSet")]
        times = [float(each["timestep"]) for each in entries]
        assert_allclose(times, np.array([0, 4, 7]) * 0.25 / 40, rtol=1e-14)
        self.assertEqual([read_vtk(FOLDER / each["file"])[1] for each in entries], times)


class Checkpoints(unittest.TestCase):
    def test_the_kept_file_and_a_new_one_are_as_the_manual_says(self) -> None:
        fields = expected(physical=False)
        for path in (KEPT, FOLDER / "today.checkpoint"):
            saved = read_checkpoint(path)
            self.assertEqual((saved.time, saved.equilibrium, saved.holds_mass), (7, 1, 0))
            self.assertEqual(saved.parameters, (ALPHA, BETA, 0.4, 0.3, 0.6, 0.8))
            self.assertEqual(saved.sides, (1, 3, 1, 2))
            assert_array_equal(saved.solid, fields["solid"])
            assert_allclose(1 + saved.populations.sum(axis=1), fields["density"], rtol=1e-14)
            momentum = np.einsum("jei,ek->kji", saved.populations, E)
            assert_allclose(momentum, [fields["ux"], fields["uy"]], rtol=0, atol=1e-15)

            mirrored = [probe(0, 0)[4], probe(-1, 0)[8], probe(1, 0)[7]]
            inlet = [sum(bounce_back(direction, 0.5)) for direction in (2, 5, 6)]
            outlet = [anti_bounce_back(direction) for direction in (2, 5, 6)]
            assert_allclose(saved.responses[1:], [mirrored, inlet, outlet], rtol=0, atol=1e-15)
            assert_allclose(saved.links, self.links_to_the_circle(saved.solid), rtol=0, atol=1e-7)
            assert_array_equal(saved.memory, [0])

    def test_a_new_file_has_a_relaxation_of_the_probe(self) -> None:
        responses = read_checkpoint(FOLDER / "today.checkpoint").collision
        self.assertEqual(responses.shape, (2, 9))
        j = probe(0, 0) @ E
        shear = E[:, 0] * E[:, 1]
        for relaxed, scale in zip(responses, (1, 1 / 1024), strict=True):
            assert_allclose([relaxed.sum(), *relaxed @ E], [probe(0, 0).sum(), *j], rtol=1e-12)
            before = probe(0, 0) @ shear
            assert_allclose(relaxed @ shear, before + (scale * j[0] * j[1] - before) / 0.8, rtol=1e-12)

    def test_stretches_are_as_the_manual_says(self) -> None:
        saved = read_checkpoint(KEPT.parent / "version_3" / "stretches.checkpoint")
        self.assertEqual(saved.sides, (1, 5, 5, 1))
        top, left = [(7, 1), (12, 4)], [(5, 1), (9, 1), (16, 3)]
        assert_array_equal(saved.stretches[:, :2], top + left)
        for header, pairs in zip(saved.responses[1:3], (top, left), strict=True):
            assert_array_equal(header, [len(pairs), zlib.crc32(np.array(pairs, "<u4").tobytes()), 0])
        assert_array_equal(saved.stretches[4, 2:], [probe(0, 0)[4], probe(-1, 0)[8], probe(1, 0)[7]])
        self.assertEqual(len(saved.memory), 1 + 4 * 5)

    def test_no_slip_is_as_the_manual_says(self) -> None:
        saved = read_checkpoint(KEPT.parent / "version_4" / "no_slip.checkpoint")
        self.assertEqual(saved.memory[-1], 1)
        pushed = probe(0, 0)[4] + 2 * probe_momentum(0.5)[1] / 3
        assert_allclose(saved.responses[0, 0], pushed + 1, rtol=1e-12)
        self.assertFalse(saved.smoothed[saved.solid].any())
        # A node keeps five sixths of a momentum that changes slowly.
        jx = np.einsum("jei,e->ji", saved.populations, E[:, 0])[:3]
        self.assertLess(np.abs(saved.smoothed[:3, :, 0] - 5 * jx / 6).max(), 0.2 * np.abs(jx).max())

    @staticmethod
    def links_to_the_circle(solid: np.ndarray) -> list[list[float]]:
        links = []
        padded = np.pad(solid, 1)
        for j, i in np.argwhere(~solid):
            for direction, e in enumerate(E):
                if padded[j + 1 - e[1], i + 1 - e[0]]:
                    arm = np.array([i + 0.5, j + 0.5]) - CENTRE
                    fraction = min(np.roots([e @ e, -2 * e @ arm, arm @ arm - RADIUS**2]))
                    links.append([fraction, bouzidi(direction, 0.25), bouzidi(direction, 0.75)])
        return links


if __name__ == "__main__":
    unittest.main()
