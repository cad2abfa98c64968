"""Travel times that are never early, by graph_search.c, through a medium of pixels and walls.

Lengths are in pixels, from the lower left corner. HJDG_HUNT_CACHE names the folder that keeps the
times and meshes (default: results/hunt-cache).
"""
import ctypes
import functools
import hashlib
import os
import subprocess
import tempfile
from dataclasses import astuple, dataclass, field
from pathlib import Path

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.special import ellipe

SOURCE = Path(__file__).resolve().with_suffix(".c")
CACHE = Path(os.environ.get("HJDG_HUNT_CACHE", SOURCE.parents[2] / "results" / "hunt-cache"))
FINE = 6  # steps of the grid to a pixel; even, so that the centres of pixels are nodes


class Point(ctypes.Structure):
    _fields_ = [("x", ctypes.c_double), ("y", ctypes.c_double)]


class Packed(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_int) for name in "nx ny wraps_x wraps_y blended varies count".split()),
        *((name, ctypes.c_double) for name in "ratio cosine sine turn_x turn_y".split()),
        ("pixels", ctypes.c_void_p), ("walls", ctypes.c_void_p)]


def cached(key, suffix, make):
    """The file for the bytes `key`, which make(path) writes if it is not there."""
    path = CACHE.resolve() / (hashlib.sha256(key).hexdigest()[:24] + suffix)
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            draft = Path(scratch, path.name)
            make(draft)
            draft.rename(path)
    return path


@functools.cache
def library():
    with tempfile.TemporaryDirectory() as scratch:
        path = f"{scratch}/graph_search.so"
        subprocess.run(["cc", "-std=c11", "-O3", "-march=native", "-fno-math-errno", "-shared",
                        "-fno-trapping-math", "-fPIC", SOURCE, "-lm", "-o", path], check=True)
        found = ctypes.CDLL(path)
    medium, array = ctypes.POINTER(Packed), np.ctypeslib.ndpointer(float, flags="C")
    found.walk_segment.argtypes = [medium, Point, Point]
    found.walk_near.argtypes = [medium, array, ctypes.c_int, ctypes.c_double]
    found.search.argtypes = [medium, ctypes.c_int, Point, array, ctypes.c_int, array]
    found.walk_segment.restype = found.walk_near.restype = ctypes.c_double
    return found


def inward_sides(wall):
    """The rows a, b, c, for which a x + b y + c is the distance inside each side."""
    along = np.roll(wall, -1, axis=0) - wall
    normals = along[:, ::-1] * [-1, 1] / np.hypot(*along.T)[:, None]
    return np.c_[normals, -(normals * wall).sum(axis=1)]


def depth_in(walls, points):
    """Positive inside a wall."""
    depths = [(points @ sides[:, :2].T + sides[:, 2]).min(axis=-1)
              for sides in map(inward_sides, walls)]
    return np.max([np.full(points.shape[:-1], -np.inf), *depths], axis=0)


@dataclass(frozen=True, eq=False)
class Medium:
    """H = speed * (hypot(a, b) + drift . (a, b)). Here a is the gradient along the direction
    angle + turn . (x, y), and b is that across it, over `ratio`.

    Along a periodic axis the walls stay inside, the direction makes whole turns, and blended
    pixels are the same at both ends.
    """
    speeds: np.ndarray  # [column, row]
    blended: bool = False
    drift: np.ndarray = (0, 0)  # or [column, row, 2]; shorter than 1
    ratio: float = 1
    angle: float = 0
    turn: tuple = (0, 0)
    walls: list = field(default_factory=list)  # convex, each with four corners anticlockwise
    periodic: tuple = (False, False)

    @property
    def size(self):
        return np.array(self.speeds.shape)

    @functools.cached_property
    def packed(self):
        pixels = np.empty((*self.size, 3))
        pixels[..., 0], pixels[..., 1:] = self.speeds, self.drift
        walls = np.array([[wall.min(0), wall.max(0), *wall] for wall in self.walls], float)
        packed = Packed(*self.size, *map(int, self.periodic), int(self.blended),
                        np.ndim(self.drift) > 1, len(walls), self.ratio, np.cos(self.angle),
                        np.sin(self.angle), *self.turn, pixels.ctypes.data, walls.ctypes.data)
        packed.arrays = pixels, walls  # keeps them alive
        return packed

    def speed_at(self, points):
        """The mean of H over directions, which the drift does not change."""
        speed = map_coordinates(self.speeds, np.moveaxis(points, -1, 0) - 0.5, float,
                                order=int(self.blended), mode="nearest")
        return speed * 2 / np.pi * ellipe(1 - self.ratio**-2)

    def straight(self, start, end):
        return library().walk_segment(self.packed, Point(*start), Point(*end))

    def walk(self, polyline, slack=0):
        """The time along it, or the least if each inner vertex may move by `slack`. It is
        infinite through a barrier. Across a periodic side the coordinates run on."""
        polyline = np.ascontiguousarray(polyline, float)
        return library().walk_near(self.packed, polyline, len(polyline), slack)

    def search(self, sources, points, fine=FINE):
        """The first arrival from the rows x, y, time; infinite where no front comes."""
        points, times = np.ascontiguousarray(points, float), np.full(len(points), np.inf)
        for x, y, start in sorted(sources, key=lambda source: source[2]):
            times -= start
            library().search(self.packed, fine, Point(x, y), points, len(points), times)
            times += start
        return times

    def arrivals(self, sources, points, fine=FINE):
        """As `search`, but found only once."""
        parts = [np.asarray(part, float) for part in (*astuple(self), sources, points, fine)]
        key = b"".join([SOURCE.read_bytes(), Path(__file__).read_bytes(),
                        *(repr(part.shape).encode() + part.tobytes() for part in parts)])
        return np.load(cached(key, ".npy",
                              lambda path: np.save(path, self.search(sources, points, fine))))
