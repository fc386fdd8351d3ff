"""A reader of checkpoints of versions 1 to 4, written from docs/files.md."""

import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

VELOCITIES = [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)]
IN_STRETCHES = 5


@dataclass
class Checkpoint:
    equilibrium: int
    holds_mass: int
    time: int
    parameters: tuple[float, ...]
    sides: tuple[int, ...]
    responses: np.ndarray  # by side, then for the links 2, 5 and 6
    populations: np.ndarray  # by j, direction and i
    smoothed: np.ndarray  # by j and i, the three numbers of no_slip, or none
    solid: np.ndarray  # by j and i
    links: np.ndarray  # for each, its fraction and two responses
    collision: np.ndarray  # its two responses; empty in version 1
    stretches: np.ndarray  # for each, its end, its kind and three responses
    memory: np.ndarray  # the densities that are held, less 1, the quiet sides' numbers, and no_slip's flag


def read_checkpoint(path: Path) -> Checkpoint:
    data = path.read_bytes()
    magic, version, size, nx, ny, equilibrium, holds, time, held, links = struct.unpack_from("<8s6IqdQ", data)
    assert magic == b"RICOCHET" and version in (1, 2, 3, 4)
    assert struct.unpack_from("<I", data, 216) == (zlib.crc32(data[:216]),)
    row = np.dtype(
        [
            ("f", f"<f{size}", (9, nx)),
            ("smoothed", f"<f{size}", (nx, 3 if version == 4 else 0)),
            ("solid", "u1", ((nx + 7) // 8,)),
            ("first", "<u8"),
            ("count", "<u8"),
            ("crc", "<u4"),
        ]
    )
    rows = np.frombuffer(data, row, ny, 220)
    marks = np.frombuffer(data, "<f4", 3 * links, 220 + rows.nbytes).reshape(links, 3)
    tail = data[220 + rows.nbytes + marks.nbytes :]
    checksum = struct.pack("<I", zlib.crc32(data[216:220] + tail[:-4]))
    assert tail == (b"" if version == 1 else tail[:-4] + checksum)
    numbers = np.frombuffer(tail[:-4], "<f8")
    sides = struct.unpack_from("<4I", data, 104)
    responses = np.frombuffer(data, "<f8", 12, 120).reshape(4, 3)
    memory_at = 18 + 5 * int(responses[np.array(sides) == IN_STRETCHES, 0].sum())
    assert list(rows["first"]) + [links] == [0, *np.cumsum(rows["count"])]
    for j, each in enumerate(rows):
        own = marks[each["first"] : each["first"] + each["count"]]
        covered = data[216:220] + struct.pack("<I", j) + each.tobytes()[:-4] + own.tobytes()
        assert each["crc"] == zlib.crc32(covered)
    return Checkpoint(
        equilibrium,
        holds,
        time,
        struct.unpack_from("<6d", data, 56),
        sides,
        responses,
        rows["f"],
        rows["smoothed"],
        np.unpackbits(rows["solid"], axis=1, count=nx, bitorder="little").astype(bool),
        marks,
        numbers[:18].reshape(-1, 9),
        numbers[18:memory_at].reshape(-1, 5),
        np.array([held]) if version == 1 else numbers[memory_at:],
    )


def probe(x: int, y: int) -> np.ndarray:
    """The populations of the probe state, x and y nodes from the link's own."""
    n = 1 + np.arange(9) + 9 * (x + 2) + 45 * (y + 2)
    return (n**3 % 257 - 128) / 2048


def probe_momentum(tau: float) -> np.ndarray:
    return np.array([(3 + 2 * tau) / 64, (7 * tau - 5) / 128])


def probe_density(tau: float) -> float:
    return 1 + (1 + 3 * tau) / 32
