"""Seeded random problems for `solve: arrival`, with one cell of the mesh to a pixel.

A problem is made in pixels and at speeds up to about 1. Its case has random units and offsets.
"""
import subprocess
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter, label

from .graph_search import Medium, cached, depth_in, inward_sides
from .meshes import moved

MESHES = ("triangle", "rectangle", "gmsh")
POINTS = 400  # in the open
NEAR_SOURCES = 40  # of those
MARGIN = 0.05  # points nearer than this to the border of a barrier are left out
GAP = 1.5  # the narrowest way between two walls


def log_uniform(rng, low, high):
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.3g}")


def direction(angle):
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def centres(size):
    return np.moveaxis(np.indices(size), 0, -1) + 0.5


def smooth(rng, size):
    noise = gaussian_filter(rng.normal(size=size), 4, mode="wrap")
    return noise / noise.std()


def ground(rng, size):
    """Uniform, or else gently varying."""
    return np.exp(rng.choice([0, 0, 0.3]) * smooth(rng, size)).round(4)


def in_blocks(values, block):
    """Blocks of equal pixels."""
    nx, ny = values.shape[:2]
    return values[np.arange(nx) // block][:, np.arange(ny) // block]


def patchy(rng, size, contrast):
    """Scattered slow or fast patches, or four classes; single pixels or blocks."""
    shares = [[0.9, 0, 0, 0.1], [0.7, 0, 0, 0.3], [0.25, 0, 0, 0.75], [0.4, 0.25, 0.2, 0.15]]
    classes = rng.choice(4, size, p=shares[rng.integers(4)])
    return in_blocks(contrast ** (-classes / 3), rng.choice([1, 1, 2, 3, 5])).round(5)


def strip(start, end, width):
    along = (end - start) / np.hypot(*(end - start))
    side = width / 2 * np.array([-along[1], along[0]])
    return np.array([start - side, end - side, end + side, start + side])


def leaves_room(wall, others, size, inside):
    """It makes no narrow gap, and crosses the rim only along the axes that are not `inside`."""
    clearance = np.minimum(wall, size - wall)
    return (np.all((clearance > GAP) | (clearance < -0.3) & ~np.array(inside))
            and np.all(depth_in(others, wall) < -GAP)
            and all(np.all(depth_in([wall], other) < -GAP) for other in others))


def random_walls(rng, size, count, widths, inside, cross=True):
    walls = []
    for _ in range(200):
        angle = rng.uniform(0, np.pi) if rng.random() < 0.7 else rng.integers(4) * np.pi / 4
        middle, half = rng.uniform(0, size), rng.uniform(2, 0.45 * min(size)) * direction(angle)
        wall = strip(middle - half, middle + half, log_uniform(rng, *widths)).round(6)
        line = middle + np.linspace(-1, 1, 50)[:, None] * half
        if (len(walls) < count and leaves_room(wall, walls, size, inside)
                and (cross or np.all(depth_in(walls, line) < -GAP))):
            walls.append(wall)
    return walls


def maze_walls(rng, rooms):
    """The ends of the inner walls of a maze of unit rooms, with a few loops."""
    doors = [((i, j), (i + a, j + 1 - a)) for i in range(rooms[0]) for j in range(rooms[1])
             for a in (0, 1) if i + a < rooms[0] and j + 1 - a < rooms[1]]
    group, ends = np.arange(np.prod(rooms)).reshape(rooms), []
    for index in rng.permutation(len(doors)):
        one, other = doors[index]
        if group[one] != group[other]:
            group[group == group[one]] = group[other]
        elif rng.random() < 0.9:
            ends.append([other, np.add(one, 1)])
    return np.array(ends, float).reshape(-1, 2, 2)


def near_line(size, corners, width):
    """The pixels of a polyline. At width 1 those of a slanting line touch only at corners."""
    chosen = np.zeros(size, bool)
    for start, end in zip(corners, corners[1:]):
        steps = int(abs(end - start).max()) + 1
        for i, j in np.linspace(start, end, steps).round().astype(int):
            chosen[max(i, 0):max(i + width, 0), max(j, 0):max(j + width, 0)] = True
    return chosen


# Each kind takes the generator, the size and the periodic axes. It returns the keys of a Medium.

def walls(rng, size, periodic):
    widths = [(0.05, 0.5), (0.5, 4), (0.05, 4)][rng.integers(3)]
    return {"speeds": ground(rng, size),
            "walls": random_walls(rng, size, rng.integers(2, 8), widths, periodic)}


def zero_pixels(rng, size, _):
    speeds, width = ground(rng, size), rng.choice([1, 1, 2, 3])
    for _ in range(rng.integers(2, 6)):
        speeds[near_line(size, rng.integers(-3, size + 3, (2, 2)), width)] = 0
    if width == 1 and rng.random() < 0.4:
        speeds[rng.random(size) < 0.08] = 0
    return {"speeds": speeds, "blended": width > 1 and rng.random() < 0.4}


def mazes(rng, size, periodic):
    rooms = size // rng.integers(5, 8)
    ends, speeds = maze_walls(rng, rooms) * size / rooms, np.ones(size)
    if any(periodic) or rng.random() < 0.5:
        slow = rng.choice([0, 0, 0.01])
        for pair in ends:
            speeds[near_line(size, pair.round(), 1)] = slow
        return {"speeds": speeds, "blended": slow > 0 and rng.random() < 0.5}
    width, shear = log_uniform(rng, 0.1, 1.5), rng.choice([0, 1]) * rng.uniform(-0.3, 0.3, 2)
    bulge = np.sin(np.pi * ends / size)  # bends the maze, and leaves its rim in place
    ends = ends + shear * size / np.pi * bulge * np.cos(np.pi * ends / size)[..., ::-1]
    ends += 2 * (ends > size - 1e-6) - 2 * (ends < 1e-6)
    beyond = np.diff(ends, axis=1) * [[-1], [1]]  # so that walls which meet overlap
    ends += width / 2 * beyond / np.linalg.norm(beyond, axis=-1, keepdims=True)
    return {"speeds": speeds, "walls": [strip(*pair, width).round(6) for pair in ends]}


def roads(rng, size, _):
    speeds = np.full(size, 1 / log_uniform(rng, 10, 100))
    for speed in [0.5, 1, 1][rng.integers(3):]:
        corners = rng.integers(1, size - 2, (rng.integers(3, 6), 2))
        if rng.random() < 0.5:  # right angles
            corners = np.c_[corners[:, 0].repeat(2)[1:], corners[:, 1].repeat(2)[:-1]]
        speeds[near_line(size, corners, rng.choice([1, 1, 2]))] = speed
    return {"speeds": speeds.round(6)}


def layers(rng, size, _):
    x, y = np.moveaxis(centres(size), -1, 0)
    if rng.random() < 0.3:
        x, y = y, x
    depth = y + rng.choice([0, 1]) * (rng.uniform(-0.4, 0.4) * (x - x.mean())
                                      + rng.uniform(0, 1.5) * np.sin(rng.uniform(0.1, 0.3) * x))
    tops = np.sort(rng.uniform(0, y.max(), 3))
    speeds = rng.uniform(0.3, 1, 4)[np.digitize(depth, tops)]
    for top in rng.uniform(2, y.max() - 2, rng.integers(1, 4)):
        speeds[(depth >= top) & (depth < top + rng.choice([1, 1, 2]))] = rng.choice(
            [log_uniform(rng, 1.2, 6), log_uniform(rng, 0.02, 0.2)], p=[0.6, 0.4])
    return {"speeds": speeds.round(5)}


def patches(rng, size, _):
    return {"speeds": patchy(rng, size, log_uniform(rng, 3, 100))}


def fires(rng, size, _):
    """The ignition is at the focus of the ellipse, or at its centre."""
    ratio = float(rng.choice([2, 3, 4, 6, 8]))
    drift = np.sqrt(1 - ratio**-2) * (rng.random() < 0.7)
    return {"speeds": patchy(rng, size, log_uniform(rng, 2, 10)), "ratio": ratio,
            "drift": (drift, 0), "angle": rng.uniform(0, 2 * np.pi)}


def wind_speed(rng):
    return rng.choice([0.5, 0.8, 0.9, 0.95, 0.99])


def turning_winds(rng, size, periodic):
    turn = rng.uniform(2, 7) * direction(rng.uniform(0, 2 * np.pi))
    turn = np.where(periodic, 2 * np.pi * np.sign(turn), turn) / size
    return {"speeds": ground(rng, size), "drift": (wind_speed(rng), 0), "turn": tuple(turn),
            "angle": rng.uniform(0, 2 * np.pi)}


def patchy_winds(rng, size, _):
    angles = rng.uniform(0, 2 * np.pi) + rng.choice([0.5, 1.5, np.pi]) * rng.uniform(-1, 1, size)
    strengths = wind_speed(rng) * rng.choice([0.3, 0.7, 1, 1], size)
    drift = in_blocks(strengths[..., None] * direction(angles), rng.choice([1, 2, 3, 5, 8]))
    return {"speeds": np.ones(size), "drift": np.trunc(1e5 * drift) / 1e5}


def clusters(rng, size, _):
    speeds = in_blocks(rng.choice([1, 1 / log_uniform(rng, 2, 100)], size), rng.integers(4, 12))
    return {"speeds": speeds.round(6) if rng.random() < 0.7 else np.ones(size)}


MAKERS = (walls, zero_pixels, mazes, roads, layers, patches, fires, turning_winds, patchy_winds,
          clusters)
KINDS = tuple(maker.__name__.replace("_", "-") for maker in MAKERS)


def kind_of(seed):
    return KINDS[seed % len(KINDS)]


def sides_of_barriers(medium, points, margin):
    """Which points are clear of all barriers by the margin, and which lie that deep in one."""
    ring = points[..., None, :] + margin * direction(np.arange(16) * np.pi / 8)
    speeds, depth = medium.speed_at(ring), depth_in(medium.walls, points)
    return ((speeds.min(axis=-1) > 0) & (depth < -margin),
            (speeds.max(axis=-1) == 0) | (depth > margin))


def random_sources(rng, medium, kind):
    """Rows x, y, time, in the largest open part. Some lie on a node, a side or a centre."""
    grid = centres(3 * medium.size) / 3
    parts, _ = label(sides_of_barriers(medium, grid, 0.3)[0])
    open_part = parts == 1 + np.bincount(parts.ravel())[1:].argmax()
    speeds = medium.speed_at(grid)
    beside_jump = open_part & (speeds != np.roll(speeds, rng.choice([-1, 1]), rng.integers(2)))
    fastest = open_part & (speeds > 0.7 * speeds[open_part].max())
    wanted = {"clusters": beside_jump, "roads": (beside_jump, fastest)[rng.integers(2)]}
    places = grid[wanted[kind] if kind in wanted and wanted[kind].any() else open_part]
    sources = []
    for group in range(rng.choice([1, 1, 1, 2])):
        at = rng.choice(places) + rng.uniform(-0.15, 0.15, 2)
        snapped = np.where(rng.random(2) < 0.8, np.round(2 * at) / 2, at)
        if rng.random() < 0.25 and sides_of_barriers(medium, snapped[None], 0.1)[0].all():
            at = snapped
        start = group * rng.choice([0, 1]) * rng.uniform(0, 10)
        sources.append([*at, start])
        for _ in range(rng.integers(1, 4) if kind == "clusters" else 0):
            other = (np.floor(at) + rng.random(2) if rng.random() < 0.7
                     else at + rng.uniform(-1.5, 1.5, 2))
            if np.all((other > 0) & (other < medium.size)):
                delay = rng.choice([0, 1]) * rng.random() * medium.straight(at, other)
                sources.append([*other, start + delay])
    return (np.array(sources) + [0, 0, rng.choice([0, 0, 0, 7])]).round(4)


def random_points(rng, medium, sources, holes):
    """POINTS in the open, and those in barriers that came up meanwhile. None lies in a hole."""
    near = rng.choice(sources, NEAR_SOURCES)[:, :2] + rng.normal(size=(NEAR_SOURCES, 2))
    points = np.r_[rng.uniform(0, medium.size, (POINTS // 2, 2)), near,
                   rng.uniform(0, medium.size, (4 * POINTS, 2))]
    clear, deep = sides_of_barriers(medium, points, MARGIN)
    inside = np.all((points > 0) & (points < medium.size), axis=1)
    clear &= inside
    return points[(clear | deep & inside & (not holes)) & (np.cumsum(clear) <= POINTS)]


def gmsh_mesh(size, holes):
    """The text of a mesh with edges of about a pixel."""
    lines = ["Mesh.MeshSizeMax = 1;"]
    for ring, corners in enumerate([size * np.array([[0, 0], [1, 0], [1, 1], [0, 1]]), *holes]):
        tags = 4 * ring + np.array([1, 2, 3, 4])
        lines += [f"Point({tag}) = {{{x}, {y}, 0, 1}};" for tag, (x, y) in zip(tags, corners)]
        lines += [f"Line({a}) = {{{a}, {b}}};" for a, b in zip(tags, np.roll(tags, -1))]
        lines += [f"Curve Loop({ring + 1}) = {{{tags[0]}:{tags[-1]}}};"]
    text = "\n".join([*lines, f"Plane Surface(1) = {{1:{len(holes) + 1}}};", ""])

    def make(path):
        path.with_suffix(".geo").write_text(text)
        subprocess.run(["gmsh", "-2", "-format", "msh22", path.with_suffix(".geo"), "-o", path],
                       check=True, capture_output=True)
    return cached(text.encode(), ".msh", make).read_text()


@dataclass(frozen=True, eq=False)
class Problem:
    seed: int
    kind: str
    medium: Medium
    sources: np.ndarray  # rows x, y, time
    points: np.ndarray
    mesh: str
    walls_as: str  # formula, polygons or holes
    pixel: float  # the units of the case
    speed: float
    origin: np.ndarray

    def __str__(self):
        medium = self.medium
        wind = np.linalg.norm(medium.drift, axis=-1).max()
        words = [self.mesh, "blended" if medium.blended else "nearest",
                 len(medium.walls) and self.walls_as, any(medium.periodic) and "periodic",
                 medium.ratio > 1 and f"{medium.ratio:g}:1", wind and f"drift {wind:.2f}"]
        return ", ".join(filter(None, words))

    @property
    def time_unit(self):
        return self.pixel / self.speed

    def to_map(self, points):
        return self.origin + self.pixel * np.asarray(points)

    def to_pixels(self, points):
        return (points - self.origin) / self.pixel

    def reference(self, **options):
        """The times at the points, in the units of the medium."""
        return self.medium.arrivals(self.sources, self.points, **options)

    def write_field(self, folder, name, values):
        (nx, ny), (x, y) = self.medium.size, self.origin
        np.savetxt(folder / f"{name}.asc", values.T[::-1], fmt="%.15g", comments="", header=(
            f"ncols {nx}\nnrows {ny}\nxllcorner {x}\nyllcorner {y}\ncellsize {self.pixel}"))
        return {"raster": f"{name}.asc", "sample": "bilinear" if self.medium.blended else "nearest"}

    def write_mesh(self, folder):
        if self.mesh == "gmsh":
            text = gmsh_mesh(self.medium.size, self.medium.walls * (self.walls_as == "holes"))
            (folder / "mesh.msh").write_text(moved(text, lambda *at: self.to_map(at).tolist()))
            return "mesh.msh"
        axes = [axis for axis, wraps in zip("xy", self.medium.periodic) if wraps]
        if not axes and self.seed // len(KINDS) % 2:
            return {"raster": "F.asc", "shape": self.mesh}
        return {"box": self.to_map([[0, 0], self.medium.size]).T.ravel().tolist(),
                "cells": self.medium.size.tolist(), "shape": self.mesh, "periodic": axes}

    def write_obstacle(self, folder, fields):
        depths = []
        for number, wall in enumerate(self.medium.walls):
            if self.walls_as == "polygons":
                np.savetxt(folder / f"wall{number}.csv", self.to_map(wall), "%.17g", ",")
                fields[f"wall{number}"] = {"polygon": f"wall{number}.csv"}
                depths.append(f"-wall{number}")
            else:
                sides = ", ".join(f"{a}*X + {b}*Y + {c}" for a, b, c in inward_sides(wall))
                depths.append(f"{self.pixel} * min({sides})")
        return f"max({', '.join(depths)})" if len(depths) > 1 else depths[0]

    def case(self, folder, back_from=None):
        """Writes the case's data into its folder. From a point `back_from`, it has H(-p)."""
        medium, (x, y) = self.medium, self.origin
        fields = {"F": self.write_field(folder, "F", self.speed * medium.speeds)}
        define = {"X": f"(x - {x}) / {self.pixel}", "Y": f"(y - {y}) / {self.pixel}"}
        turning = " + {}*X + {}*Y".format(*medium.turn) if any(medium.turn) else ""
        define |= {"angle": f"{medium.angle}{turning}", "a": "px*cos(angle) + py*sin(angle)"}
        norm, sign = "hypot(px, py)", "+" if back_from is None else "-"
        if medium.ratio > 1:
            norm = f"hypot(a, (py*cos(angle) - px*sin(angle)) / {medium.ratio})"
        if np.ndim(medium.drift) > 1:
            fields |= {name: self.write_field(folder, name, medium.drift[..., axis])
                       for axis, name in enumerate("UV")}
            norm = f"({norm} {sign} (U*px + V*py))"
        elif medium.drift[0]:
            norm = f"({norm} {sign} {medium.drift[0]}*a)"
        sources = self.sources if back_from is None else np.array([[*back_from, 0]])
        case = {"solve": "arrival", "mesh": self.write_mesh(folder), "fields": fields,
                "define": define, "hamiltonian": f"F * {norm}",
                "sources": [{"at": self.to_map(row[:2]).tolist(),
                             "time": float(row[2] * self.time_unit)} for row in sources]}
        if medium.walls and self.walls_as != "holes":
            case["obstacle"] = self.write_obstacle(folder, fields)
        return case


def with_equal_rims(medium):
    """A blended raster has no jump at a periodic side if its first and last pixels agree."""
    columns, rows = (np.arange(n) % (n - 1) if wraps else np.arange(n)
                     for n, wraps in zip(medium.size, medium.periodic))
    drift = medium.drift[columns][:, rows] if np.ndim(medium.drift) > 1 else medium.drift
    return replace(medium, speeds=medium.speeds[columns][:, rows], drift=drift)


def random_medium(seed):
    rng, kind = np.random.default_rng(seed), kind_of(seed)
    size, mesh = rng.integers(24, 41, 2), MESHES[(seed + seed // 30) % len(MESHES)]
    periodic = (False, False)
    if mesh != "gmsh" and rng.random() < 0.2:
        periodic = [(True, False), (False, True), (True, True)][rng.integers(3)]
    keys = {"blended": rng.random() < 0.4, **MAKERS[KINDS.index(kind)](rng, size, periodic)}
    walls_as = rng.choice(["formula", "polygons"])
    if mesh == "gmsh" and kind not in ("zero-pixels", "mazes", "clusters") and rng.random() < 0.4:
        walls_as = "holes"
        keys["walls"] = random_walls(rng, size, rng.integers(1, 5), (0.5, 6), (True, True), False)
    medium = Medium(**keys, periodic=periodic)
    if medium.blended:
        medium = with_equal_rims(medium)
    sources = random_sources(rng, medium, kind)
    points = random_points(rng, medium, sources, walls_as == "holes")
    pixel, speed = log_uniform(rng, 1e-3, 1e3), log_uniform(rng, 1e-3, 1e4)
    origin = rng.choice([0, 1]) * pixel * rng.integers(-100, 100, 2)
    if rng.random() < 0.25:
        pixel, origin = log_uniform(rng, 1, 100), rng.uniform([3e5, 1e6], [8e5, 6e6]).round(1)
    return Problem(seed, kind, medium, sources, points, mesh, walls_as, pixel, speed, origin)
